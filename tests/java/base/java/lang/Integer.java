package java.lang;

public abstract class Integer extends Number implements Comparable<Integer> {
    public static final int MAX_VALUE = 0x7fffffff;
}
