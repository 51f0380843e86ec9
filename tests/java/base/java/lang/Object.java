package java.lang;

public class Object {
    public native String toString();
}
