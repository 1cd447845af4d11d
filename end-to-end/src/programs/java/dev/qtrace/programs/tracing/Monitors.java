package dev.qtrace.programs.tracing;

/** Keeps a thread blocked at the monitor of each named queue, in its first call, until the input ends. */
public final class Monitors {
    private Monitors() {}

    public static void main(String[] names) throws Exception {
        for (String name : names) {
            lockOut(name);
        }
        Console.awaitLine();
    }

    static void lockOut(String name) throws Exception {
        Subject subject = Subject.named(name);
        Subject.Move offer = subject.inserts.get("offer");
        offer.make(new Tally(), 1);
        Gate gate = new Gate();
        Actor.start(name + "/holder", () -> subject.search.accept(gate));
        gate.entered.await();
        Actor.start(name + "/lockedOut", () -> offer.make(new Tally(), 1)).blockedIn("offer");
    }
}
