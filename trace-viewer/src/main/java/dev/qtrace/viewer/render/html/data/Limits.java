package dev.qtrace.viewer.render.html.data;

/**
 * How much of a trace a page holds. With all of them reached, it is still small enough to mail and quick to open.
 *
 * @param waits single waits that ended
 * @param stretches points of the queues' charts, over all queues
 * @param totals points of the threads' wait totals, over all threads
 * @param runs stretches in which samples found a thread in one place
 */
public record Limits(int waits, int queues, int threads, int stretches, int totals, int runs, int steps) {
    public static final Limits DEFAULT = new Limits(200_000, 1_000, 5_000, 50_000, 50_000, 50_000, 20_000);
}
