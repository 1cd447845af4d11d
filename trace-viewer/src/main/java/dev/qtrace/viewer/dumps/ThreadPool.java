package dev.qtrace.viewer.dumps;

import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The threads of one dump that are named alike, and that a pool or a library runs. */
public record ThreadPool(String name, List<StackSample> workers) {

    public static List<ThreadPool> in(List<StackSample> dump, OwnCode code) {
        Map<String, List<StackSample>> pools = new LinkedHashMap<>();
        for (StackSample sample : dump) {
            DumpedThread thread = sample.thread();
            String name = ThreadNames.poolOf(thread.name());
            if (!name.equals(thread.name()) && !thread.virtual() && (isExecutors(thread) || isLibrarys(thread, code))) {
                pools.computeIfAbsent(name, unused -> new ArrayList<>()).add(sample);
            }
        }
        return pools.entrySet().stream()
                .map(pool -> new ThreadPool(pool.getKey(), pool.getValue()))
                .filter(pool -> pool.workers.size() > 1
                        || isExecutors(pool.workers.get(0).thread()))
                .toList();
    }

    private static boolean isExecutors(DumpedThread thread) {
        return thread.stack()
                .has(frame -> frame.className().endsWith("Executor$Worker")
                        || frame.methodName().equals("runWorker"));
    }

    private static boolean isLibrarys(DumpedThread thread, OwnCode code) {
        List<Frame> frames = thread.stack().outsideJdk();
        return !frames.isEmpty() && !code.owns(frames.get(frames.size() - 1));
    }
}
