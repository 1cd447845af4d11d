package dev.qtrace.programs.tracing;

/**
 * Blocks a thread at each of two named queues. The second queue's monitor is held from outside, so nothing shows that it is
 * in use until a line of input makes the holder call it. Never ends.
 */
public final class LateMonitor {
    private LateMonitor() {}

    public static void main(String[] names) throws Exception {
        Monitors.lockOut(names[0]);
        Subject late = Subject.named(names[1]);
        Subject.Move offer = late.inserts.get("offer");
        offer.make(new Tally(), 1);
        synchronized (late.queue) {
            Actor.start(names[1] + "/lockedOut", () -> offer.make(new Tally(), 1))
                    .blockedIn("offer");
            Console.print("blocked", true);
            Console.awaitLine();
            late.search.accept(new Gate());
        }
    }
}
