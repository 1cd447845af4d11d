package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Event;
import dev.qtrace.agent.probe.Mark;
import dev.qtrace.agent.probe.Step;
import dev.qtrace.agent.probe.ThreadState;
import dev.qtrace.agent.probe.ThreadTable;
import dev.qtrace.agent.probe.Tracing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One tick of the recorder: everything that it reads and writes, in order. */
final class Ticks {
    private static final long SHORTEST = 50 * Nanos.MILLISECOND;
    private static final long LONGEST = 450 * Nanos.MILLISECOND;

    /** A queue, link or thread costs a tick about 0.2 µs. Allowing each this much keeps the recorder near 1% of a core. */
    private static final long NANOS_PER_ITEM = 20_000;

    private final Trace trace;
    private final boolean fullDetail;
    private final Ledgers ledgers;
    private final Details details;
    private final OpenWaits openWaits;
    private final MonitorWaits monitorWaits;
    private final TimeInQueue timeInQueue;
    private final HeldElements held;
    private final ForkJoinPools forkJoinPools;
    private final Sampler sampler;
    private final Heartbeat heartbeat;
    private final @Nullable EarlyWaiters earlyWaiters;

    // Cursors into the events in hand, so that a tick that runs out of memory loses none.
    private @Nullable Event unregistered;
    private @Nullable Event unwritten;

    private long last = Tracing.now();
    private int threadCount;

    Ticks(Trace trace, Settings settings) {
        this.trace = trace;
        fullDetail = settings.fullDetail;
        trace.shares.startTick(last);
        ThreadDumps dumps = new ThreadDumps();
        trace.lookups.submit(dumps);
        ledgers = new Ledgers(trace, settings.exclude);
        details = new Details(trace, ledgers, settings.fullDetail);
        openWaits = new OpenWaits(trace, ledgers, dumps);
        timeInQueue = new TimeInQueue(trace, ledgers);
        held = new HeldElements(trace, ledgers);
        forkJoinPools = new ForkJoinPools(trace, settings.exclude);
        monitorWaits = new MonitorWaits(trace, ledgers, dumps);
        sampler = new Sampler(trace, ledgers, dumps, monitorWaits);
        heartbeat = new Heartbeat(trace, dumps);
        earlyWaiters = settings.attached ? new EarlyWaiters(trace, ledgers, dumps, sampler) : null;
    }

    /** How long to rest before the next. */
    long period() {
        long forSize = (ledgers.size() + threadCount) * NANOS_PER_ITEM;
        return fullDetail ? SHORTEST / 2 : Math.max(SHORTEST, Math.min(forSize, LONGEST));
    }

    void run(boolean finishing) throws IOException {
        if (unwritten == null) {
            unwritten = Event.drain();
            unregistered = unwritten;
        }
        register();
        long now = Math.max(Tracing.now(), last + 1);
        long elapsed = now - last;
        last = now;
        Tracing.refill(elapsed);
        trace.out.refill(elapsed);
        trace.shares.startTick(now);

        ledgers.collect(now, finishing);
        List<ThreadState> threads = new ArrayList<>();
        ThreadTable.collect(threads);
        threadCount = threads.size();
        openWaits.update(threads, now, finishing);
        monitorWaits.update(now, elapsed);
        forkJoinPools.update(now, elapsed);
        if (earlyWaiters != null) {
            earlyWaiters.update(now, finishing);
        }

        writeEvents(now);
        details.writeWaits(elapsed);
        details.writeDeferred();
        timeInQueue.update(now, elapsed, finishing);
        held.update(now, elapsed);
        if (!finishing) {
            sampler.update(now, elapsed);
        }
        trace.threads.update(now, elapsed, finishing);
        removeEnded(threads);

        long waits = trace.writeTotals(now, finishing);
        trace.stacks.writeOrigins();
        heartbeat.update(now, waits, finishing);
        trace.lookups.wake();
    }

    private void register() {
        for (Event event = unregistered; event != null; event = event.next) {
            if (event instanceof Event.NewQueue) {
                ledgers.add(((Event.NewQueue) event).queue);
            } else if (event instanceof Event.NewLink) {
                ledgers.add(((Event.NewLink) event).link);
            } else if (event instanceof Mark) {
                timeInQueue.placed((Mark) event);
            }
            unregistered = event.next;
        }
    }

    private void writeEvents(long now) throws IOException {
        for (Event event = unwritten; event != null; event = unwritten) {
            // A mark outlives the tick, and must not keep the events after it alive.
            unwritten = event.next;
            event.next = null;
            if (event instanceof Step && Tracing.now() > trace.stepsDeadline) {
                Tracing.LOST_STEPS.incrementAndGet();
            } else {
                details.write(event, now);
            }
        }
    }

    private void removeEnded(List<ThreadState> threads) {
        for (ThreadState thread : threads) {
            if (ThreadRows.hasEnded(thread.get())) {
                ThreadTable.remove(thread);
                openWaits.forget(thread);
            }
        }
    }
}
