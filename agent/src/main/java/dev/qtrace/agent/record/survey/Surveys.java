package dev.qtrace.agent.record.survey;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.record.blockers.ChildProcesses;
import dev.qtrace.agent.record.blockers.Stay;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.plain.PlainQueues;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedResource;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.threads.ThreadWatch;
import dev.qtrace.agent.survey.Surveyor;
import dev.qtrace.agent.survey.facts.FieldPath;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Subject;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Starts surveys, one at a time, and enters their answers into the trace's tables. It never waits for one. */
public final class Surveys {
    /** This long after the first tick, the threads that were blocked before an attach have been seen, with their blockers. */
    private static final long FIRST_AFTER_ATTACH = 300 * Nanos.MILLISECOND;

    private static final long LOOK_PERIOD = 90 * Nanos.MILLISECOND;

    private final Trace trace;
    private final QueueReaders readers;
    private final ChildProcesses processes;
    private final PlainQueues plainQueues;
    private final ThreadWatch watch;
    private final Questions questions;
    private final Findings findings;
    private final Cadence walks = new Cadence(2 * Nanos.SECOND);
    private final Cadence searches = new Cadence(Nanos.SECOND / 2);

    private @Nullable Inquiry running;
    private boolean walkEntered;
    private boolean firstIsDue;
    private boolean mayHaveQueue;
    private long startedAt;
    private long nextLook;

    public Surveys(
            Trace trace, QueueReaders readers, ChildProcesses processes, PlainQueues plainQueues, ThreadWatch watch) {

        this.trace = trace;
        this.readers = readers;
        this.processes = processes;
        this.plainQueues = plainQueues;
        this.watch = watch;
        questions = new Questions(trace, readers, watch.stays);
        findings = new Findings(trace);
        firstIsDue = trace.settings.attached;
        mayHaveQueue = trace.settings.survey.isOff();
    }

    /** The one after an attach has begun, and its answers are not in yet. */
    public boolean isFirstRunning() {
        return running != null && running.seeksPlain;
    }

    /** True once a walk has met a queue of the application's or could not see all the heap, and where there is no survey. */
    public boolean mayHaveQueue() {
        return mayHaveQueue;
    }

    public void update(long now, boolean finishing) throws IOException {
        Inquiry inquiry = running;
        if (inquiry != null) {
            collect(inquiry, now);
            inquiry.cancelled |= finishing;
        } else if (trace.settings.survey.isOff() || finishing) {
            return;
        } else if (firstIsDue) {
            nextLook = nextLook == 0 ? now + FIRST_AFTER_ATTACH : nextLook;
            if (watch.hasSwept() && now >= nextLook) {
                start(true, now);
            }
        } else if (now >= nextLook) {
            nextLook = now + LOOK_PERIOD;
            if (walks.allows(now) && (questions.walkPays(now) || watch.unprobedWaits.hasQuestions())) {
                start(true, now);
            } else if (searches.allows(now) && questions.searchPays()) {
                start(false, now);
            }
        }
        findings.update(now);
    }

    private void start(boolean withWalk, long now) {
        Inquiry inquiry = questions.ask(withWalk, now);
        running = inquiry;
        inquiry.seeksPlain = firstIsDue;
        firstIsDue = false;
        inquiry.findsQueues = trace.settings.attached;
        if (inquiry.walks) {
            watch.unprobedWaits.ask(inquiry.subjects);
        }
        walkEntered = false;
        startedAt = now;
        try {
            Runnable body = new Surveyor(inquiry, trace.settings.survey, trace.lookups.instrumentation, trace.dumps);
            ThisJvm.daemon("qtrace-survey", body).start();
        } catch (OutOfMemoryError noThread) {
            inquiry.trouble = "no thread could be started";
            inquiry.walked = true;
            inquiry.done = true;
        }
    }

    private void collect(Inquiry inquiry, long now) throws IOException {
        boolean done = inquiry.done;
        if (inquiry.walked && !walkEntered) {
            walkEntered = true;
            enterWalk(inquiry, now);
        }
        // Waits in unknown queues get their queues in the tick after the walk, and their roles need those.
        if (!done || watch.unprobedWaits.isPlacing()) {
            return;
        }
        running = null;
        (inquiry.walks ? walks : searches).spent(startedAt, now, inquiry.cost);
        if (inquiry.walks) {
            enterCode(inquiry, now);
        }
        if (inquiry.trouble != null) {
            Event.Notice.post("survey", "the survey of the heap is incomplete: " + inquiry.trouble);
        }
        questions.forgetSubjects();
    }

    private void enterWalk(Inquiry inquiry, long now) throws IOException {
        if (inquiry.walks) {
            register(inquiry.found, now);
            watch.unprobedWaits.answered();
            mayHaveQueue |= inquiry.metQueue || !inquiry.plain.isEmpty() || !inquiry.complete;
        }
        for (Subject subject : inquiry.plain) {
            Object collection = subject.object();
            RecordedQueue recorded = collection == null ? null : plainQueues.watch(collection, now);
            if (recorded != null) {
                questions.markAsked(recorded);
                questions.ofQueues.put(subject, recorded);
            }
        }
        for (Map.Entry<Subject, RecordedQueue> queue : questions.ofQueues.entrySet()) {
            name(queue.getValue(), queue.getKey().path);
            Object pool = queue.getKey().executor.get();
            if (pool != null && trace.settings.attached) {
                watch.workers.enlistAll(pool, now);
            }
        }
        for (Map.Entry<Subject, RecordedBlocker> blocker : questions.ofBlockers.entrySet()) {
            Object object = blocker.getKey().object();
            if (object != null) {
                blocker.getValue().adopt(object);
            }
            name(blocker.getValue(), blocker.getKey().path);
        }
        for (Map.Entry<Subject, Stay> stay : questions.ofStays.entrySet()) {
            RecordedQueue queue = questions.ofQueues.get(stay.getKey().queue);
            if (queue != null) {
                stay.getValue().queuedIn(queue);
            }
        }
        for (WeakReference<Object> reference : inquiry.processes) {
            processes.add(reference.get(), 0, Frames.NONE);
        }
        findings.addFailures(inquiry.failures, now);
    }

    /** The deepest come first, since only the first few in one field get a record of their own. */
    private void register(List<Subject> found, long now) throws IOException {
        List<Subject> deepestFirst = new ArrayList<>(found);
        deepestFirst.sort((one, other) -> Integer.compare(other.depth, one.depth));
        for (Subject subject : deepestFirst) {
            Object queue = subject.object();
            // What only the JDK holds is the JDK's own.
            boolean wanted = !subject.fields.isEmpty() || !subject.waits.isEmpty();
            QueueState state = queue == null || !wanted ? null : QueueTable.forUse(queue);
            if (state == null || state.overflow || readers.add(state).state.excluded) {
                continue;
            }
            if (subject.pool != null && state.pool == null) {
                state.pool = subject.pool;
                state.tasks = true;
            }
            QueueReader reader = readers.add(state);
            FieldPath path = subject.path;
            RecordedQueue recorded = subject.waits.isEmpty()
                    ? readers.recordFound(reader, path == null ? "" : path.owner + path.path, now)
                    : readers.recordedOf(reader, now);
            name(recorded, path);
            if (!reader.folded) {
                questions.ofQueues.put(subject, recorded);
            }
        }
    }

    private void enterCode(Inquiry inquiry, long now) throws IOException {
        watch.unprobedWaits.takeInferred(questions.ofQueues);
        for (Map.Entry<Subject, RecordedQueue> entry : questions.ofQueues.entrySet()) {
            RecordedQueue queue = entry.getValue();
            if (entry.getKey().wantsRoles && !queue.retired) {
                name(queue, entry.getKey().pathInCode);
                findings.addRoles(queue, entry.getKey().roles);
                if (!entry.getKey().waits.isEmpty()) {
                    questions.markAsked(queue);
                }
            }
        }
        for (Map.Entry<Subject, RecordedBlocker> entry : questions.ofBlockers.entrySet()) {
            // It may have turned out to be one of many that the same code uses.
            RecordedBlocker blocker = entry.getValue().current();
            name(blocker, entry.getKey().pathInCode);
            findings.addRoles(blocker, entry.getKey().roles);
        }
        findings.addEnd(inquiry, startedAt, now);
    }

    private void name(RecordedResource resource, @Nullable FieldPath path) throws IOException {
        if (path != null && resource.path == null && !resource.retired) {
            resource.path = path;
            resource.redefine();
            resource.refresh(trace, resource instanceof RecordedQueue ? Ration.TOTALS : Ration.DETAIL);
        }
    }
}
