package dev.qtrace.junit;

/** The test that a thread works for; or a class, for the threads that its set-up starts and its tests share. */
final class Owner {
    private final boolean test;
    private volatile boolean ended;
    private volatile long endedAt;

    private Owner(boolean test) {
        this.test = test;
    }

    static Owner ofTest() {
        return new Owner(true);
    }

    static Owner ofClass() {
        return new Owner(false);
    }

    boolean isTest() {
        return test;
    }

    void end() {
        endedAt = System.nanoTime();
        ended = true;
    }

    boolean endedBefore(long nanoTime) {
        return ended && endedAt - nanoTime <= 0;
    }
}
