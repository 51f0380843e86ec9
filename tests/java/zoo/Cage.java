package zoo;

import java.util.List;

public class Cage<T> {
    public native T get();

    public native void put(T animal);

    public native List<T> all();

    public native List<Cage<T>> alone();

    public native List<? extends Animal> visitors();

    public native Animal oldest();

    public native <R> Cage<R> map(Keeper<? super T, ? extends R> keeper);

    public static native <T> Cage<T> of(T... animals);

    public static native <T extends Comparable<? super T>> T largest(Cage<? extends T> cage);

    public static native long weigh(long grams);
}
