package dev.qtrace.viewer.render.html.data;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Overdue;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.steps.QueueState;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the page's scripts read. {@code script/types.js} mirrors these records, and explains their fields. */
public record PageData(
        About about,
        @Nullable HeadlineData headline,
        List<FindingData> findings,
        List<Link> unexplained,
        List<QueueData> queues,
        List<BlockerData> blockers,
        List<ThreadData> threads,
        List<Flow> flows,
        List<FrameData> frames,
        List<List<Integer>> stacks,
        List<Overdue> pauses,
        List<Shortage> shortages,
        List<Loss> losses,
        long waitsLeftOut,
        List<Replay> replays) {

    public record About(
            String file,
            @Nullable String main,
            long pid,
            @Nullable String java,
            @Nullable String startedAt,
            boolean attached,
            Span span,
            Span window,
            List<String> notes) {}

    public record FindingData(
            String kind,
            String severity,
            String title,
            int queue,
            List<Integer> consequences,
            Span span,
            Finding.Support support,
            String summary,
            List<String> evidence,
            String advice,
            List<Long> affected,
            List<Link> chain,
            CulpritData culprit) {}

    public record HeadlineData(boolean clear, String text) {}

    public record Link(
            List<Long> threads, String names, @Nullable String frame, int stack, Awaited awaited, long nanos) {}

    public record Awaited(int id, String name, @Nullable String kind, int stack) {}

    public record BlockerData(int id, String name, String kind) {}

    public record CulpritData(
            String lead,
            List<Long> threads,
            String names,
            @Nullable String frame,
            @Nullable String doing,
            int stack) {}

    public record QueueData(
            QueueDefinition definition,
            String name,
            @Nullable String createdAt,
            boolean idle,
            Need need,
            long since,
            long maxDepth,
            Totals totals,
            @Nullable Rates overLife,
            @Nullable Rates inWindow,
            @Nullable WaitShares waitShares,
            List<Slice> series,
            @Nullable Distribution timeInQueue,
            @Nullable Distribution taskLatency,
            List<Latency> latency,
            List<Place> profile,
            List<SiteData> sites,
            List<String> caveats) {}

    public record Rates(double in, double out, double waitingForRoom, double waitingForElement) {}

    public record WaitShares(double producers, double consumers, double lock) {}

    public record Latency(long start, long end, long tasks, long median, Task slowest, List<Place> parts) {}

    public record Shortage(Span span, double threads) {}

    public record Distribution(long p50, long p99, long max, List<Histogram.Bucket> bins) {}

    public record Place(@Nullable String frame, String doing, double share, int stack) {}

    public record SiteData(boolean producer, String op, int stack) {}

    public record ThreadData(
            long id,
            String name,
            String pool,
            boolean idle,
            List<Integer> queues,
            Map<Integer, Need> elementNeeds,
            List<WaitData> waits,
            List<Unlisted> unlisted,
            List<Run> runs,
            List<DeathData> deaths) {}

    public record WaitData(Wait call, int stack) {}

    public record Unlisted(long start, long end, Reason reason, int queue, long nanos, long free) {}

    public record Run(
            long start,
            long end,
            int samples,
            String doing,
            @Nullable Need need,
            int queue,
            int stack,
            long holder,
            boolean open,
            boolean earlier) {}

    public record DeathData(
            long time, boolean task, @Nullable String exception, List<Integer> stacks) {}

    public record Flow(String pool, int queue, boolean producer, long count) {}

    public record FrameData(String text, boolean application) {}

    public record Loss(long start, long end, AgentCost cost) {
        public Loss plus(Loss next) {
            return new Loss(start, next.end, cost.plus(next.cost));
        }
    }

    public record Replay(int queue, long leftOut, List<StepData> steps) {}

    public record StepData(
            long time, String thread, String text, @Nullable String gap, QueueState after) {}
}
