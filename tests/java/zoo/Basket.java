package zoo;

import java.util.List;

public class Basket extends Cage<Cat> {
    public native List<Cat> visitors();

    public native Cat oldest();
}
