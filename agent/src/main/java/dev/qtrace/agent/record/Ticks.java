package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.blockers.CollectionRequest;
import dev.qtrace.agent.probe.blockers.Dependent;
import dev.qtrace.agent.probe.blockers.NewProcess;
import dev.qtrace.agent.probe.blockers.Release;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.plain.PlainCall;
import dev.qtrace.agent.probe.state.NewQueue;
import dev.qtrace.agent.probe.state.NewUse;
import dev.qtrace.agent.probe.state.TaskRun;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.record.blockers.Blockers;
import dev.qtrace.agent.record.blockers.ChildProcesses;
import dev.qtrace.agent.record.blockers.PendingStages;
import dev.qtrace.agent.record.blockers.Releases;
import dev.qtrace.agent.record.blockers.Timers;
import dev.qtrace.agent.record.blockers.WakeCounts;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.plain.PlainQueues;
import dev.qtrace.agent.record.queues.Details;
import dev.qtrace.agent.record.queues.ForkJoinPools;
import dev.qtrace.agent.record.queues.LongLoans;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.queues.Suspicion;
import dev.qtrace.agent.record.queues.TimeInQueue;
import dev.qtrace.agent.record.streams.Streams;
import dev.qtrace.agent.record.survey.Surveys;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.threads.Exceptions;
import dev.qtrace.agent.record.threads.ThreadWatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One tick of the recorder: everything that it reads and writes, in order. */
final class Ticks {
    private final Trace trace;
    private final Tempo tempo;
    private final QueueReaders readers;
    private final Details details;
    private final ThreadWatch watch;
    private final Exceptions exceptions = new Exceptions();
    private final WakeCounts wakes = new WakeCounts();
    private final TimeInQueue timeInQueue;
    private final LongLoans held = new LongLoans();
    private final ForkJoinPools forkJoinPools;
    private final Blockers blockers;
    private final Releases releases;
    private final PendingStages stages;
    private final Timers timers;
    private final ChildProcesses processes;
    private final PlainQueues plainQueues;
    private final Streams streams;
    private final Heartbeat heartbeat = new Heartbeat();
    private final Suspicion suspicion = new Suspicion();
    private final Pauses pauses = new Pauses();
    private final Load load = new Load("");
    private final Surveys surveys;

    /** Null unless the trace began without probes, and is to get them. */
    private final @Nullable LateProbes lateProbes;

    // Cursors into the events in hand, so that a tick that runs out of memory loses none.
    private @Nullable Event unregistered;
    private @Nullable Event unwritten;

    private long last = Tracing.now();
    private int threadCount;

    Ticks(Trace trace, @Nullable LateProbes lateProbes, Consumer<Family> selfTest) {
        this.lateProbes = lateProbes;
        this.trace = trace;
        tempo = new Tempo(trace.settings.detail);
        // With -javaagent the probes count from the start, before the recorder runs.
        trace.activities.startTick(trace.settings.attached ? last : 0);
        trace.lookups.submit(trace.dumps);
        trace.lookups.submit(pauses);
        readers = new QueueReaders(trace, selfTest);
        details = new Details(trace, readers);
        timeInQueue = new TimeInQueue(trace, readers);
        forkJoinPools = new ForkJoinPools(trace);
        plainQueues = new PlainQueues(trace);
        blockers = new Blockers(trace);
        releases = new Releases(trace, blockers);
        stages = new PendingStages(trace);
        timers = new Timers(trace, readers, blockers);
        processes = new ChildProcesses(trace, blockers);
        watch = new ThreadWatch(trace, readers, blockers);
        streams = new Streams(trace, readers, watch);
        surveys = new Surveys(trace, readers, processes, plainQueues, watch);
    }

    /** How long to rest before the next. */
    long period() {
        return suspicion.isLooking() ? Suspicion.LOOK : tempo.period(readers.size() + threadCount);
    }

    boolean awaitsFirstSurvey() {
        return surveys.isFirstRunning();
    }

    void run(boolean finishing) throws IOException {
        if (suspicion.isLooking()) {
            suspicion.closeOthers();
        }
        if (unwritten == null) {
            unwritten = Event.drain();
            unregistered = unwritten;
        }
        boolean hadEvents = unwritten != null;
        register();
        pauses.update(trace, period());
        long now = Math.max(Tracing.now(), last + 1);
        long elapsed = now - last;
        last = now;
        Budget.advanceClock(elapsed);
        trace.activities.startTick(now);

        readers.collect(now, finishing);
        List<ThreadState> threads = new ArrayList<>();
        ThreadTable.collect(threads);
        threadCount = Math.max(threads.size(), watch.size());
        watch.openWaits.update(threads, now, finishing);

        forkJoinPools.update(now, elapsed);
        plainQueues.update(now);
        if (lateProbes != null) {
            lateProbes.update(trace.out, surveys.mayHaveQueue(), now, finishing);
        }

        List<Thread> live = ThisJvm.threads();
        streams.update(live, now, elapsed, finishing);
        watch.look(live, now, elapsed, finishing);
        timers.update(live, now, finishing);
        writeEvents(now);
        processes.update(now);
        details.writeWaits();
        details.writeDeferred();
        details.writeDeaths(now, finishing);
        exceptions.update(trace, now, finishing);
        timeInQueue.update(now, finishing);
        held.update(trace, readers, now, elapsed);
        watch.dump(threads, now, elapsed, finishing);
        wakes.update(trace, readers, blockers, now, finishing);
        releases.update(now);
        stages.update(now, finishing);
        blockers.update(now);
        surveys.update(now, finishing);
        trace.threads.update(now, finishing);
        Items.filter(threads, thread -> ThisJvm.hasEnded(thread.get())).forEach(ThreadTable::remove);

        suspicion.update(readers, now, elapsed);
        long waits = trace.writeTotals(now, finishing);
        tempo.ticked(elapsed, hadEvents || watch.heldUp() > 0 || trace.hasBusyQueue());
        trace.stacks.writeOrigins();
        load.update(trace.out, now, trace.hasBusyQueue());
        heartbeat.update(trace, now, waits, finishing);
        trace.dumps.prepare(trace.lookups);
        trace.lookups.wake();
    }

    private void register() {
        for (Event event = unregistered; event != null; event = event.next) {
            if (event instanceof NewQueue) {
                readers.add(((NewQueue) event).queue);
            } else if (event instanceof NewUse) {
                readers.add(((NewUse) event).use);
            } else if (event instanceof TimedElement) {
                timeInQueue.placed((TimedElement) event);
            } else if (event instanceof CollectionRequest) {
                pauses.requested((CollectionRequest) event);
            }
            unregistered = event.next;
        }
    }

    private void writeEvents(long now) throws IOException {
        for (Event event = unwritten; event != null; event = unwritten) {
            // A timed element outlives the tick, and must not keep the events after it alive.
            unwritten = event.next;
            event.next = null;
            if (event instanceof Step && Tracing.now() > trace.stepsDeadline) {
                Tracing.LOST_STEPS.incrementAndGet();
            } else if (event instanceof Release) {
                releases.add((Release) event);
            } else if (event instanceof Dependent) {
                stages.add((Dependent) event);
            } else if (event.getClass() == TaskRun.class) {
                forkJoinPools.write((TaskRun) event);
            } else if (event instanceof NewProcess) {
                processes.add((NewProcess) event);
            } else if (event instanceof StreamCall) {
                streams.add((StreamCall) event, now);
            } else if (event instanceof PlainCall) {
                plainQueues.write((PlainCall) event);
            } else {
                details.write(event, now);
            }
        }
    }
}
