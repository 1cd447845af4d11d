package dev.qtrace.viewer.dumps.facts;

import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.StackSample;
import dev.qtrace.viewer.dumps.ThreadPool;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.values.CallStack;
import java.util.List;

/** Finds the pools whose workers all wait for tasks that no thread runs. Those tasks are probably queued behind them. */
final class StarvedPools {
    private StarvedPools() {}

    static List<ThreadPool> among(List<ThreadPool> pools, List<StackSample> dump, OwnCode code) {
        List<ThreadPool> waiting = pools.stream()
                .filter(pool -> pool.workers().stream().allMatch(worker -> awaitsATask(worker, pool, code)))
                .toList();
        long running = waiting.isEmpty()
                ? 0
                : dump.stream().filter(sample -> runsATask(sample, code)).count();
        return waiting.stream()
                .filter(pool -> running
                        == pool.workers().stream()
                                .filter(worker -> runsATask(worker, code))
                                .count())
                .toList();
    }

    /** A FutureTask is ended only by running it. Anything may complete a CompletableFuture, so several must be known to stand still. */
    private static boolean awaitsATask(StackSample worker, ThreadPool pool, OwnCode code) {
        CallStack stack = worker.thread().stack();
        CallStack call = new CallStack(stack.above(stack.caller().orElse(null)));
        DumpedLock awaited = worker.thread().awaited();
        if (!code.isIn(stack)
                || (worker.dump() > 0 && !worker.stayed())
                || (awaited != null && awaited.className().contains("Scheduled"))) {
            return false;
        }
        return call.has(frame -> frame.method().equals("java.util.concurrent.FutureTask.get"))
                || (call.callsJdk("waitingGet", "timedGet")
                        && code.libraryCalls(stack).isEmpty()
                        && worker.stoodStill()
                        && pool.workers().size() > 1);
    }

    private static boolean runsATask(StackSample sample, OwnCode code) {
        CallStack stack = sample.thread().stack();
        return code.isIn(stack)
                && stack.has(frame -> frame.method().equals("java.util.concurrent.FutureTask.run")
                        || frame.className().startsWith("java.util.concurrent.CompletableFuture$Async"));
    }
}
