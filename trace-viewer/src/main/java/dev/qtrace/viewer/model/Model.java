package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Load;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.Pause;
import dev.qtrace.viewer.trace.records.Pending;
import dev.qtrace.viewer.trace.records.SurveyEnd;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * A trace, folded into queues, threads and the uses between them. {@link ModelBuilder} makes one.
 *
 * @param span the time that the model covers: the trace's, cut to the selection
 * @param allQueues semaphores, and those outside the selection too: the cause of a stall may lie there
 * @param queues the selected queues, by id
 */
public record Model(
        ModelBuilder source,
        ReadSummary summary,
        Span span,
        Application application,
        List<TracedQueue> allQueues,
        List<TracedQueue> queues) {
    /** Nobody expects a survey in a shorter trace. */
    private static final long SURVEY_TIME = 2 * Span.SECOND;

    /** The codes of the notices that tell how the agent worked, and of no trouble. */
    private static final Set<String> ROUTINE_NOTICES = Set.of("no-probes", "probes", "left-alone", "internal-missing");

    /** Reads a whole trace. {@code applicationPackages} is {@code --app}; when it is empty, the model guesses. */
    public static Model read(
            Trace trace, Selection selection, List<String> applicationPackages, DoubleConsumer progress) {
        ModelBuilder builder = new ModelBuilder(trace.resolve(selection), applicationPackages);
        return builder.build(trace.read(builder, progress));
    }

    public Optional<Header> header() {
        return Optional.ofNullable(source.header);
    }

    public Selection selection() {
        return source.selection;
    }

    /** The selected semaphores and other blockers that threads used or waited on, by id. */
    public List<Blocker> blockers() {
        return Stream.<Blocker>concat(allQueues.stream().filter(TracedQueue::isSemaphore), allBlockers().stream())
                .filter(this::isSelected)
                .sorted(Comparator.comparingInt(Blocker::id))
                .toList();
    }

    /** All that the trace defines and that were not folded into another. Semaphores are among {@link #allQueues}. */
    public List<TracedBlocker> allBlockers() {
        return source.blockers.all();
    }

    public boolean isSelected(Blocker blocker) {
        return blocker instanceof TracedQueue queue
                ? source.isSelected(queue)
                : selection().includesQueue(blocker.id(), blocker.name(), blocker.className(), null, null);
    }

    /** A blocker other than a semaphore, after any folding. */
    public Optional<TracedBlocker> blocker(int id) {
        return source.blockers.find(id);
    }

    public Optional<Blocker> queueOrBlocker(int id) {
        return queue(id).<Blocker>map(found -> found).or(() -> blocker(id));
    }

    /** The exceptions that the survey found in futures. */
    public List<Ending> failures() {
        return List.copyOf(source.blockers.failures);
    }

    /** The sites whose futures have dependent stages and are unfinished at the end of the selection. */
    public List<Pending> pending() {
        return List.copyOf(source.blockers.pending.values());
    }

    public boolean isSurveyedInFull() {
        return source.blockers.survey != null && source.blockers.survey.complete();
    }

    /** Whether a survey of the heap has ended. */
    public boolean isSurveyed() {
        return source.blockers.survey != null;
    }

    /** A program that used no queue was still watched, unless the agent says that it was in trouble. */
    public boolean sawNothing() {
        boolean noTime = span.duration() == 0 && (!selection().limitsTime() || allQueues.isEmpty());
        return noTime
                || (allQueues.isEmpty() && !notices().stream().map(Notice::code).allMatch(ROUTINE_NOTICES::contains));
    }

    public boolean isAttached() {
        return header().map(Header::attached).orElse(false);
    }

    public Optional<TracedQueue> queue(int id) {
        return Optional.ofNullable(source.queues.get(id));
    }

    public Collection<TracedThread> threads() {
        return Collections.unmodifiableCollection(source.threads.values());
    }

    public Optional<TracedThread> thread(long id) {
        return Optional.ofNullable(source.threads.get(id));
    }

    /** Empty if the trace does not define it. */
    public CallStack stack(int id) {
        return source.stacks.get(id);
    }

    /** The collector's, oldest first. In a very long trace, only the longest of those that are close in time. */
    public List<Pause> pauses() {
        return source.pauses.items();
    }

    public List<Load> loads() {
        return source.loads.items();
    }

    public AgentCost agentCost() {
        return source.agentCost;
    }

    public List<Notice> notices() {
        return List.copyOf(source.notices.values());
    }

    public List<Cap> capsHit() {
        return List.copyOf(source.capsHit);
    }

    public boolean hasNotice(String code) {
        return notices().stream().anyMatch(notice -> notice.code().equals(code));
    }

    /** One sentence for each thing that limits what the trace can show: damage, a cut, the agent's notices. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(summary.warnings());
        notices().forEach(notice -> warnings.add("The agent says: " + notice.message()));
        if (agentCost().lostOperations() > 0) {
            warnings.add(agentCost().lostOperations()
                    + " operations are missing from the totals: the application had no stack or heap left.");
        }
        SurveyEnd survey = source.blockers.survey;
        // A notice names any other cause than the budget.
        if (survey != null && !survey.complete() && !hasNotice("survey")) {
            warnings.add(
                    "The survey of the heap ran out of its budget after " + Figures.count(survey.objects(), "object")
                            + ": a queue that nobody touches may be missing, or lack its name. The agent's option survey gives it more.");
        }
        if (survey == null && isAttached() && span.duration() >= SURVEY_TIME) {
            warnings.add(
                    "No survey of the heap ended, so a queue that nobody touches may be missing. Unless it is off, trace for longer.");
        }
        capsHit().forEach(cap -> warnings.add("The viewer has left out what came last, since " + cap.words() + "."));
        return warnings;
    }
}
