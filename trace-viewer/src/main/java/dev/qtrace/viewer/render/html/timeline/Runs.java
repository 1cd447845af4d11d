package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.roots.Account;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.render.html.data.PageData.Run;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a thread did outside its waits in queues: each long call, and each run of samples in one place. */
public record Runs(Diagnosis passes, StackTable stacks, Set<CallStack> idleAt) {
    /** Samples come late on a busy machine. Those this close still follow each other. */
    private static final long LONGEST_GAP = 200 * Span.MILLISECOND;

    public Runs(Diagnosis passes, StackTable stacks) {
        this(
                passes,
                stacks,
                passes.analysis().accounts().stream()
                        .filter(account -> account.reason().isIdle() && account.reason() != Account.Reason.NOT_LONG)
                        .flatMap(account -> account.episode().waits().stream().map(Activity::stack))
                        .collect(Collectors.toSet()));
    }

    List<Run> of(JvmThread thread) {
        List<Run> runs = new ArrayList<>();
        List<Activity> all = passes.facts().activities(thread);
        int first = 0;
        for (int next = 1; next <= all.size(); next++) {
            if (next == all.size() || !continues(all.get(next - 1), all.get(next))) {
                if (all.get(first).doing() != Doing.QUEUE) {
                    runs.add(run(all.get(first), all.get(next - 1).span().end(), next - first));
                }
                first = next;
            }
        }
        return runs;
    }

    private static boolean continues(Activity last, Activity next) {
        return !last.isOneCall()
                && !next.isOneCall()
                && next.span().start() - last.span().end() <= LONGEST_GAP
                && last.doing() == next.doing()
                && Objects.equals(last.place(), next.place())
                && Objects.equals(last.waitsFor(), next.waitsFor());
    }

    private Run run(Activity first, long end, int samples) {
        Span whole = passes.facts().span();
        boolean call = first.isOneCall();
        return new Run(
                first.span().start(),
                end,
                call ? 0 : samples,
                first.doing().words(),
                need(first),
                first.resource() == null ? 0 : first.resource().id(),
                stacks.indexOf(first.stack()),
                first.owner() == null ? 0 : first.owner().id(),
                call && end >= whole.end(),
                first.extent() == Activity.Extent.EARLIER_CALL
                        || (call && first.span().start() <= whole.start()));
    }

    /** A wait behind which the diagnosis found nothing owed, such as that of {@code main} at a server's latch, is idleness. */
    public @Nullable Need need(Activity activity) {
        Needs needs = passes.graph().needs();
        Node node = needs.node(activity);
        if (node == null) {
            return needs.isIdle(activity) ? Need.WORK : null;
        }
        boolean undecided = node.need() == Need.SIGNAL || node.need() == Need.RESULT;
        return undecided && idleAt.contains(activity.stack()) ? Need.WORK : node.need();
    }
}
