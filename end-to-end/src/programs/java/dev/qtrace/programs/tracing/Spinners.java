package dev.qtrace.programs.tracing;

import java.util.concurrent.atomic.AtomicLong;

/** Runs three threads for each core, and all of them compute until the input ends. */
public final class Spinners {
    private static final AtomicLong turns = new AtomicLong();

    private Spinners() {}

    public static void main(String[] arguments) throws Exception {
        for (int thread = 0; thread < 3 * Runtime.getRuntime().availableProcessors(); thread++) {
            Actor.start("spinner-" + thread, () -> {
                while (true) {
                    turns.incrementAndGet();
                }
            });
        }
        Console.awaitLine();
    }
}
