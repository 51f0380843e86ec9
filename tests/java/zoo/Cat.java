package zoo;

public abstract class Cat extends Animal {}
