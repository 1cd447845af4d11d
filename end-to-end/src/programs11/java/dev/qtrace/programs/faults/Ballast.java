package dev.qtrace.programs.faults;

/** Takes up all the heap that is free. */
final class Ballast {
    private static Object[] ballast;

    private Ballast() {}

    static void drop() {
        ballast = null;
    }

    static void fillHeapExcept(int bytes) {
        Object[] first = {new byte[bytes]};
        ballast = first;
        fillHeap();
        first[0] = null;
    }

    static void fillHeap() {
        for (int length = 1 << 16; length > 0; length >>= 4) {
            try {
                while (true) {
                    Object[] more = new Object[length];
                    more[0] = ballast;
                    ballast = more;
                }
            } catch (OutOfMemoryError expected) {
                // Smaller pieces may still fit.
            }
        }
    }
}
