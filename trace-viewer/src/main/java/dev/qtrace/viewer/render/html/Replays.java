package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.model.steps.StepReplay;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.data.PageData.Replay;
import dev.qtrace.viewer.render.html.data.PageData.StepData;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The first steps of each queue in a {@code detail=full} trace. */
final class Replays {
    private static final int QUEUES = 20;

    private Replays() {}

    /** @param queues the most interesting first */
    static List<Replay> of(Trace trace, Selection selection, List<TracedQueue> queues, int room) {
        if (!trace.header().hasSteps() || queues.isEmpty()) {
            return List.of();
        }
        List<Integer> ids = queues.stream().limit(QUEUES).map(TracedQueue::id).toList();
        List<String> queueIds = ids.stream().map(String::valueOf).toList();
        Selection wanted = new Selection(selection.from(), selection.to(), queueIds);
        StepReplay replay = new StepReplay(trace, wanted, share -> {});
        long forEachQueue =
                replay.count() <= room ? room : room / replay.queues().size();
        Map<Integer, List<StepData>> steps = new HashMap<>();
        Map<Integer, Long> leftOut = new HashMap<>();
        replay.play(told -> {
            List<StepData> own = steps.computeIfAbsent(told.step().queue(), id -> new ArrayList<>());
            if (own.size() < forEachQueue) {
                own.add(new StepData(told.step().time(), told.thread(), told.words(), told.gap(), told.after()));
            } else {
                leftOut.merge(told.step().queue(), 1L, Long::sum);
            }
            return true;
        });
        return ids.stream()
                .map(id -> new Replay(id, leftOut.getOrDefault(id, 0L), steps.getOrDefault(id, List.of())))
                .filter(one -> !one.steps().isEmpty())
                .toList();
    }
}
