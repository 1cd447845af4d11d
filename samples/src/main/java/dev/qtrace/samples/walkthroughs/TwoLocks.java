package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.TwoLockLinkedQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;

/** A put runs from start to end in the middle of a take; then {@code remove(Object)} holds up both sides. */
final class TwoLocks {
    private TwoLocks() {}

    static void play() throws InterruptedException {
        BlockingQueue<Object> list = new TwoLockLinkedQueue<>(8);
        for (int element = 1; element <= 4; element++) {
            list.put(element);
        }
        overlap(list);
        holdUpBothSides(list);
        System.out.println("left: " + List.of(list.toArray()));
    }

    /** {@code drainTo} hands over elements under the take lock alone, so a slow receiver holds just that side. */
    private static void overlap(BlockingQueue<Object> list) throws InterruptedException {
        Cast consumers = new Cast();
        Gate gate = new Gate();
        consumers.startUntilParked("drainer", () -> list.drainTo(new SlowReceiver(gate), 1));
        consumers.startUntilParked("taker-1", list::take);
        Cast producers = new Cast();
        producers.start("putter-1", () -> list.put(5));
        producers.finish();
        gate.open();
        consumers.finish();
    }

    private static void holdUpBothSides(BlockingQueue<Object> list) throws InterruptedException {
        Cast cast = new Cast();
        Gate gate = new Gate();
        cast.startUntilParked("remover", () -> list.remove(gate));
        cast.startUntilParked("putter-2", () -> list.put(6));
        cast.startUntilParked("taker-2", list::take);
        gate.open();
        cast.finish();
    }

    private static final class SlowReceiver extends ArrayList<Object> {
        private static final long serialVersionUID = 1;

        private final transient Gate gate;

        SlowReceiver(Gate gate) {
            this.gate = gate;
        }

        @Override
        public boolean add(Object element) {
            gate.pass();
            return super.add(element);
        }
    }
}
