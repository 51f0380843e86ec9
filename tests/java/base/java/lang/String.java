package java.lang;

public abstract class String implements Comparable<String> {
    public abstract int length();
}
