package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.model.steps.Survey.Loss;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Step;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Figures;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a {@code detail=full} trace in the order in which they happened, each in words and with the state
 * that it left. The trace is read once to learn its names, and again for each {@link #play}; it is never held.
 */
public final class StepReplay {
    private final Trace trace;
    private final Selection selection;
    private final Survey survey;
    private final Model model;
    private final Map<Integer, ReplayedQueue> queues = new LinkedHashMap<>();
    private final Map<String, Integer> threadsByName = new HashMap<>();

    public StepReplay(Trace trace, Selection wanted, DoubleConsumer progress) {
        this.trace = trace;
        selection = trace.resolve(wanted);
        survey = new Survey(selection);
        ModelBuilder builder = new ModelBuilder(selection, List.of());
        model = builder.build(trace.read(survey.andThen(builder), progress));
        for (int id : survey.stepsByQueue.keySet()) {
            Optional<TracedQueue> queue = model.queue(id);
            if (queue.map(model::isSelected).orElseGet(() -> selection.includesQueue(id))) {
                queues.put(id, queue.map(ReplayedQueue::of).orElseGet(() -> ReplayedQueue.undefined(id)));
            }
        }
        survey.threadNames.values().forEach(name -> threadsByName.merge(name, 1, Integer::sum));
    }

    /** The selected queues that have steps in the selected time, by id. */
    public List<ReplayedQueue> queues() {
        return List.copyOf(queues.values());
    }

    /** The names of the threads that take the selected steps. */
    public List<String> threads() {
        return survey.threadsByQueue.entrySet().stream()
                .filter(entry -> queues.containsKey(entry.getKey()))
                .flatMap(entry -> entry.getValue().stream())
                .distinct()
                .sorted()
                .map(this::threadName)
                .toList();
    }

    /** How many steps are selected. */
    public long count() {
        return queues.keySet().stream()
                .mapToLong(id -> survey.stepsByQueue.getOrDefault(id, 0L))
                .sum();
    }

    /** What is missing from the trace, a sentence each. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(model.warnings());
        long lost = survey.losses.stream()
                .filter(loss -> selection.overlaps(loss.from(), loss.to()))
                .mapToLong(Loss::steps)
                .sum();
        if (lost > 0) {
            warnings.add("The agent could not keep up, and lost " + Figures.count(lost, "step") + ".");
        }
        if (survey.lateness > StepSorter.MOST_HELD && survey.steps > StepSorter.MOST_HELD) {
            warnings.add("Some steps were written very late, and may be told out of order.");
        }
        return warnings;
    }

    /** Hands over the selected steps for as long as {@code listener} returns true. */
    public void play(Predicate<ReplayedStep> listener) {
        Playing playing = new Playing(listener);
        try {
            trace.read(playing);
            playing.sorter.finish();
        } catch (Stopped expected) {
            // The listener has had enough.
        }
    }

    private String threadName(long id) {
        String name = survey.threadNames.getOrDefault(id, "");
        if (name.isEmpty()) {
            return "#" + id;
        }
        return threadsByName.getOrDefault(name, 0) > 1 ? name + "#" + id : name;
    }

    private QueueReplay begin(int id) {
        QueueDefinition queue = model.queue(id).map(TracedQueue::definition).orElse(null);
        ReadSummary summary = model.summary();
        boolean stepsLost = !survey.losses.isEmpty() || summary.damagedLines() > 0 || summary.missingSegments() > 0;
        boolean countable = queue != null && !queue.partial() && queue.folded() == 0 && !stepsLost;
        long capacity = model.queue(id).map(TracedQueue::capacity).orElse(0L);
        boolean handoff = queue != null && queue.order().equals("handoff");
        return new QueueReplay(new DepthReplay(countable, capacity), handoff, stepsLost);
    }

    /** One pass. Steps before the selected time are replayed too, since they make the state, but not handed over. */
    private final class Playing implements Consumer<TraceRecord> {
        private final Predicate<ReplayedStep> listener;
        private final StepSorter sorter = new StepSorter(survey.lateness, this::tell);
        private final Wording wording = new Wording(StepReplay.this::threadName, new ElementLabels());
        private final Map<Integer, QueueReplay> replays = new HashMap<>();
        private final Deque<Loss> untoldLosses = new ArrayDeque<>(survey.losses);
        private long stepsRead;

        Playing(Predicate<ReplayedStep> listener) {
            this.listener = listener;
        }

        @Override
        public void accept(TraceRecord record) {
            // A trace that is still being written has grown since the survey.
            if (record instanceof Step step && ++stepsRead <= survey.steps && queues.containsKey(step.queue())) {
                sorter.add(step);
            }
        }

        private void tell(Step step) {
            QueueReplay queue = replays.computeIfAbsent(step.queue(), StepReplay.this::begin);
            String words = wording.of(step, queue);
            long slotsBefore = queue.slots;
            queue.apply(step);
            if (!selection.contains(step.time())) {
                return;
            }
            if (slotsBefore != TraceRecord.UNKNOWN && queue.slots > slotsBefore) {
                words += "; the heap has grown from " + slotsBefore + " to " + queue.slots + " slots";
            }
            QueueState after = queue.snapshot(StepReplay.this::threadName);
            if (!listener.test(new ReplayedStep(step, threadName(step.thread()), words, after, gapAt(step.time())))) {
                throw new Stopped();
            }
        }

        private @Nullable String gapAt(long time) {
            long lost = 0;
            long until = 0;
            while (!untoldLosses.isEmpty() && untoldLosses.element().from() <= time) {
                Loss loss = untoldLosses.remove();
                lost += loss.steps();
                until = loss.to();
            }
            if (lost == 0) {
                return null;
            }
            String lack = String.format(Locale.ROOT, "%s before %.3f s", Figures.count(lost, "step"), until / 1e9);
            return "The trace lacks " + lack + ", so owners, lines and waiters may be out of date.";
        }
    }

    private static final class Stopped extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
