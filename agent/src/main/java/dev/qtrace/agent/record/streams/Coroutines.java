package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.call.ForkJoinWorker;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.PendingCounts;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import dev.qtrace.agent.record.threads.ThreadWatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The coroutines that were seen at channels, and their samples. One that is running is sampled through its thread. */
final class Coroutines {
    private static final int MOST = 1024;
    private static final int MOST_IN_A_TICK = 48;

    private final Trace trace;
    private final ThreadWatch watch;
    private final Continuations continuations;

    /** By the identity hash of the job. */
    private final Map<Integer, Coroutine> known = new HashMap<>();

    /** Those to sample in this tick, with their weights. */
    private final Map<Coroutine, Long> chosen = new HashMap<>();

    Coroutines(Trace trace, ThreadWatch watch) {
        this.trace = trace;
        this.watch = watch;
        continuations = new Continuations(trace);
    }

    /** Null if that is no continuation. */
    @Nullable
    Coroutine of(@Nullable Object continuation) {
        Object job = continuations.jobOf(continuation);
        Coroutine coroutine = known.get(System.identityHashCode(job));
        if (job != null && coroutine == null && known.size() < MOST) {
            coroutine = new Coroutine(trace, continuations, job, trace.threads.ofCoroutine(continuations.nameOf(job)));
            known.put(System.identityHashCode(job), coroutine);
        }
        return coroutine;
    }

    /** The siblings of a coroutine that are suspended inside a loop over the channel. */
    List<Coroutine> iteratingBeside(Coroutine sibling, Object channel) {
        List<Coroutine> found = new ArrayList<>();
        for (Object node : continuations.nodesOf(trace.fields.get(sibling.job.get(), "_parentHandle", "job"))) {
            Object suspended = continuations.innermostOf(trace.fields.get(node, "childJob"), 0);
            Coroutine coroutine = continuations.iterates(suspended, channel) ? of(suspended) : null;
            if (coroutine != null) {
                found.add(coroutine);
            }
        }
        return found;
    }

    void choose(Set<Coroutine> side, long weight) {
        for (Coroutine coroutine : side) {
            if (chosen.size() < MOST_IN_A_TICK) {
                chosen.putIfAbsent(coroutine, weight);
            }
        }
    }

    void update(List<Thread> threads, long now) throws IOException {
        Map<Coroutine, Thread> running = new HashMap<>();
        for (Thread thread : chosen.isEmpty() ? Collections.<Thread>emptyList() : threads) {
            running.put(known.get(System.identityHashCode(continuations.jobOf(ForkJoinWorker.taskOf(thread)))), thread);
        }
        for (Iterator<Coroutine> all = known.values().iterator(); all.hasNext(); ) {
            Coroutine coroutine = all.next();
            Long weight = chosen.get(coroutine);
            if (!coroutine.update(now)) {
                all.remove();
            } else if (weight != null) {
                sample(coroutine, running.get(coroutine), now, weight);
            }
        }
        chosen.clear();
    }

    private void sample(Coroutine coroutine, @Nullable Thread runner, long now, long weight) throws IOException {
        Object suspended = continuations.innermostOf(coroutine.job.get(), 0);
        Thread last = coroutine.lastThread.get();
        // No probe saw it resume on a thread that has run it since before the attach, or that has no dispatcher.
        boolean stayed = last != null && ForkJoinWorker.of(JdkInternals.id(last)) == null && suspended == null;
        Thread thread = runner == null && stayed ? last : runner;
        if (thread != null) {
            watch.sampleAs(thread, coroutine.recorded, weight);
            return;
        }
        // A coroutine that cannot be cancelled where it is does not tell its job.
        Frames stack = continuations.stackOf(suspended != null ? suspended : coroutine.lastCall.get());
        WaitRecord wait = coroutine.wait;
        if (stack != null && trace.out.admits(Ration.SAMPLES)) {
            trace.begin("sample", coroutine.recorded)
                    .put("time", now)
                    .put("weight", weight)
                    .put("state", Thread.State.WAITING.name())
                    .optional("stack", trace.stacks.define(stack));
            if (wait != null) {
                trace.out
                        .put("queue", wait.queue.define(trace))
                        .put("op", wait.operation)
                        .put("reason", PendingCounts.reasonName(wait.reason));
            }
            trace.out.end();
        }
    }
}
