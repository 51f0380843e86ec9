package java.util;

public interface List<E> {
    E get(int index);

    boolean add(E element);
}
