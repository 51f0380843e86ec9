package zoo;

public interface Keeper<A, R> {
    R visit(A animal);
}
