package dev.qtrace.programs.faults;

/** Takes up all the heap that is free. */
final class Ballast {
    private static Object[] ballast;

    private Ballast() {}

    static void drop() {
        ballast = null;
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
