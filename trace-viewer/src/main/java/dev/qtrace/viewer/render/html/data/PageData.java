package dev.qtrace.viewer.render.html.data;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonInclude.Include;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.steps.QueueState;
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
        List<Loss> losses,
        List<Rationing> rationing,
        List<Replay> replays) {

    public record About(
            String file,
            @Nullable String main,
            long pid,
            @Nullable String java,
            @Nullable String startedAt,
            long from,
            long to,
            List<String> notes) {}

    public record FindingData(
            String kind,
            String severity,
            String title,
            int queue,
            List<Integer> consequences,
            long from,
            long to,
            String summary,
            List<String> evidence,
            String advice,
            List<Long> affected,
            List<Link> chain,
            CulpritData culprit) {}

    public record HeadlineData(boolean clear, String text) {}

    public record Link(
            List<Long> threads,
            String names,
            @Nullable String frame,
            @Nullable String kind,
            String waitsOn,
            long nanos) {}

    public record BlockerData(int id, String name, String kind) {}

    public record CulpritData(
            String lead,
            List<Long> threads,
            String names,
            @Nullable String frame,
            @Nullable String doing,
            int stack) {}

    public record QueueData(
            int id,
            String name,
            String className,
            @Nullable String createdAt,
            @Nullable Long capacity,
            boolean idle,
            long since,
            long enqueued,
            long dequeued,
            long failedOffers,
            long emptyPolls,
            long casAttempts,
            long casFailures,
            long maxDepth,
            Map<String, Long> waitNanos,
            List<Stretch> series,
            @Nullable Distribution timeInQueue,
            List<Place> profile,
            List<SiteData> sites,
            List<String> caveats) {}

    public record Stretch(
            long start,
            long end,

            long depth,
            long maxDepth,
            long enqueued,
            long dequeued,
            long failedOffers,
            long emptyPolls,
            long fullNanos,
            long lockNanos,
            long casAttempts,
            long casFailures) {}

    public record Distribution(long p50, long p99, long max, List<Histogram.Bucket> bins) {}

    public record Place(@Nullable String frame, String doing, double share, int stack) {}

    public record SiteData(boolean producer, String op, int stack) {}

    public record ThreadData(
            long id,
            String name,
            String pool,
            boolean idle,
            List<Integer> queues,
            Map<String, Long> waitNanos,
            List<WaitData> waits,
            List<Unlisted> unlisted,
            List<Run> runs,
            List<DeathData> deaths) {}

    /** By far the most numerous, so it leaves out what is 0 or false. */
    @JsonInclude(Include.NON_DEFAULT)
    public record WaitData(
            @JsonInclude(Include.ALWAYS) long start,
            @JsonInclude(Include.ALWAYS) long end,
            String reason,
            int queue,
            @Nullable String op,
            long wokenBy,
            long holder,
            @Nullable String holderOp,
            int stack,
            boolean open,
            boolean beforeAttach) {}

    public record Unlisted(long start, long end, String reason, int queue, long nanos, long free) {}

    public record Run(long start, long end, int samples, String doing, boolean blocked, int stack, long owner) {}

    public record DeathData(
            long time, boolean task, @Nullable String exception, List<Integer> stacks) {}

    public record Flow(String pool, int queue, boolean producer, long count) {}

    public record FrameData(String text, boolean application) {}

    public record Loss(long start, long end, long waits, long stacks, long steps, long events, long operations) {}

    public record Rationing(String reason, long leftOut, long longest) {}

    public record Replay(int queue, long leftOut, List<StepData> steps) {}

    public record StepData(
            long time,
            String thread,
            String text,
            @Nullable String gap,
            long depth,
            List<QueueState.Lock> locks,
            List<QueueState.Line> conditions,
            QueueState.Line parked) {}
}
