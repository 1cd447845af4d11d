package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Step;
import dev.qtrace.viewer.trace.records.ThreadDefinition;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The first pass over a trace: what must be known before its first step can be told. */
public final class Survey implements Consumer<TraceRecord> {
    /** Steps that the agent left out, somewhere between two of its ticks. */
    public record Loss(long from, long to, long steps) {}

    final Map<Long, String> threadNames = new HashMap<>();
    /** These two cover the selected time only. */
    final Map<Integer, Long> stepsByQueue = new TreeMap<>();

    final Map<Integer, Set<Long>> threadsByQueue = new HashMap<>();
    final List<Loss> losses = new ArrayList<>();
    long steps;
    long lateness;

    private final Selection selection;
    private long highest = Long.MIN_VALUE;
    private long lastTick = Long.MIN_VALUE;

    Survey(Selection selection) {
        this.selection = selection;
    }

    @Override
    public void accept(TraceRecord record) {
        if (record instanceof Step step) {
            count(step);
        } else if (record instanceof ThreadDefinition thread) {
            threadNames.put(thread.id(), thread.name());
        } else if (record instanceof Header header && lastTick == Long.MIN_VALUE) {
            lastTick = header.time();
        } else if (record instanceof Tick tick) {
            if (tick.cost().lostSteps() > 0) {
                losses.add(new Loss(lastTick, tick.time(), tick.cost().lostSteps()));
            }
            lastTick = tick.time();
        }
    }

    private void count(Step step) {
        steps++;
        highest = Math.max(highest, step.seq());
        lateness = Math.max(lateness, highest - step.seq());
        if (selection.contains(step.time())) {
            stepsByQueue.merge(step.queue(), 1L, Long::sum);
            threadsByQueue
                    .computeIfAbsent(step.queue(), unused -> new HashSet<>())
                    .add(step.thread());
        }
    }
}
