package dev.qtrace.queues;

/** The threads and checks of a fixed scenario whose interleavings Lincheck explores. */
final class Scenarios {
    private Scenarios() {}

    static void runTogether(Step... steps) {
        Thread[] threads = new Thread[steps.length];
        for (int index = 0; index < steps.length; index++) {
            threads[index] = start(steps[index]);
        }
        for (Thread thread : threads) {
            join(thread);
        }
    }

    static Thread start(Step step) {
        Thread thread = new Thread(() -> {
            try {
                step.run();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        });
        thread.start();
        return thread;
    }

    static void join(Thread thread) {
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Lincheck would explore the insides of an assertion library as well. */
    static void check(boolean holds) {
        if (!holds) {
            throw new AssertionError("see the interleaving");
        }
    }

    interface Step {
        void run() throws InterruptedException;
    }
}
