package zoo;

public abstract class Animal implements Comparable<Animal> {
    public String name;
}
