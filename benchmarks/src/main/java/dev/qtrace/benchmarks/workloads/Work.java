package dev.qtrace.benchmarks.workloads;

/** A fixed amount of computing. It counts steps rather than time, so a tool that takes the CPU away shows. */
final class Work {
    private static final int STEPS = 2_000;

    private Work() {}

    /** A few microseconds of xorshift, which the compiler cannot shorten. Never 0 unless the seed is. */
    static long on(long seed) {
        long value = seed;
        for (int step = 0; step < STEPS; step++) {
            value ^= value << 13;
            value ^= value >>> 7;
            value ^= value << 17;
        }
        return value;
    }

    /** Uses a result, so that the work is not optimised away. */
    static void check(long result) {
        if (result == 0) {
            throw new IllegalStateException("xorshift reached 0");
        }
    }
}
