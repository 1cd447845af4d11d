package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;

/** A trace, folded into queues, threads and the uses between them. {@link ModelBuilder} makes one. */
public final class Model {
    private final ModelBuilder source;
    private final ReadSummary summary;
    private final Span span;
    private final Application application;
    private final List<TracedQueue> allQueues;
    private final List<TracedQueue> queues;

    Model(ModelBuilder source, ReadSummary summary, Span span, Application application, List<TracedQueue> allQueues) {
        this.source = source;
        this.summary = summary;
        this.span = span;
        this.application = application;
        this.allQueues = allQueues;
        this.queues = allQueues.stream().filter(this::isSelected).toList();
    }

    /** Reads a whole trace. {@code applicationPackages} is {@code --app}; when it is empty, the model guesses. */
    public static Model read(
            Trace trace, Selection selection, List<String> applicationPackages, DoubleConsumer progress) {
        ModelBuilder builder = new ModelBuilder(selection, applicationPackages);
        return builder.build(trace.read(builder, progress));
    }

    public Optional<Header> header() {
        return source.header();
    }

    public ReadSummary summary() {
        return summary;
    }

    public Selection selection() {
        return source.selection();
    }

    /** The time that the model covers: the trace's, cut to the selection. */
    public Span span() {
        return span;
    }

    public Application application() {
        return application;
    }

    /** The selected queues, by id. */
    public List<TracedQueue> queues() {
        return queues;
    }

    /** Those outside the selection too: the cause of a stall may lie there. */
    public List<TracedQueue> allQueues() {
        return allQueues;
    }

    public boolean isSelected(TracedQueue queue) {
        return selection()
                .includesQueue(
                        queue.id(),
                        queue.name(),
                        queue.className(),
                        queue.createdAt(),
                        queue.creator().map(Frame::location).orElse(null));
    }

    public Optional<TracedQueue> queue(int id) {
        return Optional.ofNullable(source.queues().get(id));
    }

    public Collection<TracedThread> threads() {
        return Collections.unmodifiableCollection(source.threads().values());
    }

    public Optional<TracedThread> thread(long id) {
        return Optional.ofNullable(source.threads().get(id));
    }

    /** Empty if the trace does not define it. */
    public CallStack stack(int id) {
        return source.stacks().get(id);
    }

    public AgentCost agentCost() {
        return source.agentCost();
    }

    public List<Notice> notices() {
        return source.notices();
    }

    /** One sentence for each thing that limits what the trace can show: damage, a cut, the agent's notices. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(summary.warnings());
        notices().forEach(notice -> warnings.add("The agent says: " + notice.message()));
        if (agentCost().lostOperations() > 0) {
            warnings.add(agentCost().lostOperations()
                    + " operations are missing from the totals: the application had no stack or heap left.");
        }
        if (source.overflowed()) {
            warnings.add(
                    "The trace has more queues, threads or stacks than the viewer keeps; the later ones are left out.");
        }
        return warnings;
    }

    public Profile profile(Collection<TracedThread> threads, Span during, Predicate<Sighting> wanted) {
        return Profile.of(
                threads.stream()
                        .flatMap(thread -> thread.sightings(during).stream())
                        .filter(wanted)
                        .toList(),
                application);
    }

    /** Where a queue's consumers were when they were not waiting for its next element. */
    public Profile consumerProfile(TracedQueue queue, Span during) {
        return profile(
                queue.threads(Role.CONSUMER),
                during,
                seen -> !(seen.isIn(queue) && (seen.reason() == Reason.EMPTY || seen.reason() == Reason.DELAY)));
    }
}
