package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.qtrace.programs.tracing.Subject.Move;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;

/**
 * Stages one wait of each kind that a named queue can have, each on a thread that is named for it. For each it prints
 * the least and the most that the wait can have lasted.
 */
public final class Waits {
    private static final long HOLD_MILLIS = 120;

    private final String name;
    private final Subject subject;

    private Waits(String name, Subject subject) {
        this.name = name;
        this.subject = subject;
    }

    public static void main(String[] names) throws Exception {
        List<Waits> all = new ArrayList<>();
        for (String name : names) {
            all.add(new Waits(name, Subject.named(name)));
        }
        List<Actor> directors = new ArrayList<>();
        for (Waits waits : all) {
            directors.add(Actor.start(waits.name + "/director", waits::stageAll));
        }
        for (Actor director : directors) {
            director.join();
        }
    }

    @SuppressWarnings("unchecked") // A subject's queue holds items.
    private void stageAll() throws Exception {
        waitOnEmpty();
        interruptWait();
        if (subject.queue instanceof BlockingQueue) {
            BlockingQueue<Item> queue = (BlockingQueue<Item>) subject.queue;
            timed("timedOut", () -> queue.poll(HOLD_MILLIS, MILLISECONDS));
            if (name.contains("delay")) {
                timed("early", () -> {
                    queue.add(new Item(MILLISECONDS.toNanos(4 * HOLD_MILLIS)));
                    queue.take();
                });
            }
        }
        if (subject.search != null && accepts()) {
            waitForLock();
        }
        if (subject.inserts.containsKey("put")) {
            waitOnFull();
        }
    }

    private void waitOnEmpty() throws Exception {
        Move insert = subject.inserts.getOrDefault("put", subject.inserts.get("offer"));
        block(
                "starved",
                subject.removals.get("take"),
                blocked -> Actor.start(name + "/feeder", () -> make(insert)).join());
    }

    private void interruptWait() throws Exception {
        Move take = (tally, most) -> {
            try {
                make(subject.removals.get("take"));
                throw new AssertionError("The interrupt was lost");
            } catch (InterruptedException expected) {
                Console.print(name + ".interruptFlag", Thread.interrupted());
            }
        };
        block("interrupted", take, Thread::interrupt);
    }

    /** An unbounded queue holds a producer back only in {@code transfer}. */
    private void waitOnFull() throws Exception {
        Move insert = subject.inserts.get("transfer");
        if (insert == null) {
            for (int accepted = 0; accepts(); accepted++) {
                if (accepted == 100) {
                    return;
                }
            }
            insert = subject.inserts.get("put");
        }
        Move take = subject.removals.get("take");
        block(
                "heldBack",
                insert,
                blocked -> Actor.start(name + "/drainer", () -> make(take)).join());
    }

    private void waitForLock() throws Exception {
        Gate gate = new Gate();
        Actor holder = Actor.start(name + "/holder", () -> subject.search.accept(gate));
        gate.entered.await();
        block("lockedOut", subject.inserts.get("offer"), blocked -> gate.opened.countDown());
        holder.join();
    }

    private boolean accepts() throws Exception {
        return make(subject.inserts.get("offer")).enqueued == 1;
    }

    private static Tally make(Move move) throws Exception {
        Tally tally = new Tally();
        move.make(tally, 1);
        return tally;
    }

    private interface Release {
        void release(Thread blocked) throws Exception;
    }

    private void block(String role, Move move, Release release) throws Exception {
        long start = System.nanoTime();
        Actor actor = Actor.start(name + "/" + role, () -> make(move));
        Console.print(name + "." + role + ".least", actor.stayBlockedIn("make", HOLD_MILLIS));
        release.release(actor);
        actor.join();
        Console.print(name + "." + role + ".most", System.nanoTime() - start);
    }

    /** A thread that is kept off the processor can reach its deadline without having parked, so this watches it. */
    private void timed(String role, Actor.Script script) throws InterruptedException {
        long start = System.nanoTime();
        long parked = 0;
        while (parked < MILLISECONDS.toNanos(HOLD_MILLIS / 2)) {
            parked += Actor.start(name + "/" + role, script).watchTimedPark();
        }
        Console.print(name + "." + role + ".least", parked);
        Console.print(name + "." + role + ".most", System.nanoTime() - start);
    }
}
