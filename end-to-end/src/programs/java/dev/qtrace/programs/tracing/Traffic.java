package dev.qtrace.programs.tracing;

import dev.qtrace.programs.tracing.Subject.Move;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.function.ToIntFunction;

/** Moves elements through each named queue by all its methods on several threads, and prints the true counts. */
public final class Traffic {
    private static final int ELEMENTS = Integer.getInteger("elements", 1200);
    private static final int LARGEST_BATCH = 5;

    private Traffic() {}

    public static void main(String[] names) throws Exception {
        for (String name : names) {
            Subject subject = Subject.named(name);
            Tally total = new Tally();
            total.enqueued = subject.initialElements;
            // Elements left over could keep a last transfer waiting for ever.
            total.add(move(subject.removals.values(), subject.initialElements, tally -> tally.dequeued));
            moveConcurrently(name, subject, total);
            meetBothLimits(subject, total);
            total.print(name);
        }
        Console.print("inspections", Item.INSPECTIONS.get());
    }

    private static void moveConcurrently(String name, Subject subject, Tally total) throws InterruptedException {
        List<Actor> actors = new ArrayList<>();
        for (int i = 0; i < subject.producers; i++) {
            actors.add(Actor.start(
                    name + "/producer-" + i,
                    () -> total.add(
                            move(subject.inserts.values(), ELEMENTS / subject.producers, tally -> tally.enqueued))));
        }
        for (int i = 0; i < subject.consumers; i++) {
            actors.add(Actor.start(
                    name + "/consumer-" + i,
                    () -> total.add(
                            move(subject.removals.values(), ELEMENTS / subject.consumers, tally -> tally.dequeued))));
        }
        for (Actor actor : actors) {
            actor.join();
        }
    }

    private static Tally move(Collection<Move> moves, int quota, ToIntFunction<Tally> progress) throws Exception {
        Tally tally = new Tally();
        while (progress.applyAsInt(tally) < quota) {
            int before = progress.applyAsInt(tally);
            for (Move move : moves) {
                int left = quota - progress.applyAsInt(tally);
                if (left > 0) {
                    move.make(tally, Math.min(left, LARGEST_BATCH));
                }
            }
            if (progress.applyAsInt(tally) == before) {
                Thread.sleep(1);
            }
        }
        return tally;
    }

    /** Makes sure of refused offers and empty polls, which the race may not have had, and leaves two elements in. */
    @SuppressWarnings("unchecked") // A subject's queue holds items.
    private static void meetBothLimits(Subject subject, Tally total) throws Exception {
        Move offer = subject.inserts.get("offer");
        Move poll = subject.removals.get("poll");
        for (int i = 0; i < 100; i++) {
            offer.make(total, 1);
        }
        if (subject.queue instanceof BlockingQueue && subject.removals.containsKey("drainTo")) {
            List<Item> all = new ArrayList<>();
            ((BlockingQueue<Item>) subject.queue).drainTo(all);
            total.drained(all);
        }
        for (int i = 0; i < 110; i++) {
            poll.make(total, 1);
        }
        offer.make(total, 1);
        offer.make(total, 1);
    }
}
