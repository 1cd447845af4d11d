package dev.qtrace.agent.record.queues;

/**
 * Holds one queue's counts against its real depth, to find the elements that have left uncounted, as by {@code clear}.
 * The two are read at different moments, so what it finds is a lower bound, which is exact once the queue is at rest.
 */
final class Stock {
    private long inserted;
    private long left;
    private long insertedWhenAsked;
    private long leftWhenAsked;

    /** What was in the queue before the counts began. */
    private long initial;

    private boolean knowsInitial;
    private long missing;

    void count(long in, long out) {
        inserted += in;
        left += out;
    }

    long left() {
        return left;
    }

    /** How many more have been counted out than in. */
    long deficit() {
        return left - inserted;
    }

    /** Operations have gone uncounted, so the next measurement is a first one again. */
    void restart() {
        knowsInitial = false;
    }

    /** The real depth is about to be measured. */
    void asking() {
        insertedWhenAsked = inserted;
        leftWhenAsked = left;
    }

    void measured(long depth, boolean startedEmpty, boolean purged) {
        if (!startedEmpty && !(purged && knowsInitial)) {
            initial = depth - inserted + leftWhenAsked;
            knowsInitial = true;
        } else if (purged) {
            missing = initial + insertedWhenAsked - left - depth;
        }
    }

    /** What the last measurement found missing, once. */
    long takeMissing() {
        long taken = Math.max(missing, 0);
        missing = 0;
        return taken;
    }
}
