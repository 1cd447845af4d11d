package dev.qtrace.samples.walkthroughs;

import dev.qtrace.queues.DelayHeapQueue;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;

/** Of three takers only the leader waits timed. An earlier element arrives, and the wait starts over. */
final class LeaderAndFollowers {
    private LeaderAndFollowers() {}

    static void play() throws InterruptedException {
        BlockingQueue<Alarm> alarms = new DelayHeapQueue<>();
        alarms.put(new Alarm(Duration.ofHours(1)));
        Cast cast = new Cast();
        Cast.Part take = () -> System.out.println(Thread.currentThread().getName() + " took " + alarms.take());
        Thread first = cast.startUntilParked("A", take);
        Thread second = cast.startUntilParked("B", take);
        Thread third = cast.startUntilParked("C", take);

        alarms.put(new Alarm(Duration.ofMillis(200)));
        first.join();
        cast.until(() -> second.getState() == Thread.State.TIMED_WAITING);

        third.interrupt();
        third.join();
        second.interrupt();
        cast.finish();
    }

    /** Its delay runs from when it is first asked for, so that a slow machine tells the same story. */
    private static final class Alarm implements Delayed {
        private final Duration delay;
        private boolean running;
        private long due;

        Alarm(Duration delay) {
            this.delay = delay;
        }

        @Override
        public synchronized long getDelay(TimeUnit unit) {
            long now = System.nanoTime();
            if (!running) {
                running = true;
                due = now + delay.toNanos();
            }
            return unit.convert(due - now, TimeUnit.NANOSECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            return delay.compareTo(((Alarm) other).delay);
        }

        @Override
        public String toString() {
            return "the alarm of " + delay.toMillis() + " ms";
        }
    }
}
