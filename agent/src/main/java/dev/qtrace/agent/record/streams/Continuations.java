package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.heap.NamedFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads Kotlin's continuations. Each suspend function that has not returned is an object whose label says where it is
 * suspended, and which points to its caller's. The last is the coroutine's job, which in turn lists what it waits for.
 */
final class Continuations {
    /** The fields that lead to the caller: in a suspend function, in a scope, and in what dispatchers and channels wrap around one. */
    private static final String[] TO_CALLER = {
        "completion_", "completion", "uCont", "delegate", "continuation", "cont", "waiter", "state"
    };

    private static final String[] ENDED = {"kotlinx.coroutines.Completed", "kotlinx.coroutines.Cancelled"};
    private static final int MOST_STEPS = 256;
    private static final int FIRST_LOCALS = 10;
    private static final int MOST_CLASSES = 4096;

    private final Trace trace;
    private final NamedFields fields;
    private final Map<String, SuspensionPoints> points = new RecentMap<>(MOST_CLASSES);

    Continuations(Trace trace) {
        this.trace = trace;
        fields = trace.fields;
    }

    /** A job or a continuation that has ended has its result as its state, which can be any object. */
    static boolean hasEnded(@Nullable Object state) {
        return !isOfLibrary(state)
                || Text.startsWithAny(Objects.requireNonNull(state).getClass().getName(), ENDED);
    }

    static boolean isOfLibrary(@Nullable Object object) {
        return object != null && object.getClass().getName().startsWith("kotlinx.coroutines.");
    }

    /** Null if that is no continuation, or none of a coroutine with a job. */
    @Nullable
    Object jobOf(@Nullable Object continuation) {
        List<Object> chain = chainFrom(continuation);
        Object last = chain.isEmpty() ? null : chain.get(chain.size() - 1);
        return Fields.ancestor(last, "kotlinx.coroutines.AbstractCoroutine") != null ? last : null;
    }

    /** The innermost continuation that is suspended, or else the innermost scope; null if the job lists neither. */
    @Nullable
    Object innermostOf(@Nullable Object job, int depth) {
        Object scope = null;
        for (Object node : nodesOf(job)) {
            if (!hasEnded(fields.get(node, "child", "_state"))) {
                return fields.get(node, "child");
            }
            scope = fields.get(node, "childJob", "uCont") != null ? fields.get(node, "childJob") : scope;
        }
        Object inner = scope == null || depth > MOST_STEPS ? null : innermostOf(scope, depth + 1);
        return inner != null ? inner : scope;
    }

    /** What a job lists: its children, and the continuations that its cancellation would end. They are linked in a ring. */
    List<Object> nodesOf(@Nullable Object job) {
        Object list = fields.get(job, "_state", "list");
        List<Object> nodes = new ArrayList<>();
        Object node = list != null ? list : fields.get(job, "_state");
        while (node != null
                && isOfLibrary(node)
                && nodes.size() < MOST_STEPS
                && (nodes.isEmpty() || node != nodes.get(0))) {
            nodes.add(node);
            node = fields.get(node, "_next");
        }
        return nodes;
    }

    /** Whether one of its functions has the channel's iterator among its first locals. */
    boolean iterates(@Nullable Object continuation, Object channel) {
        boolean iterates = false;
        for (Object link : chainFrom(continuation)) {
            for (int local = 0; local < FIRST_LOCALS; local++) {
                iterates |= fields.get(link, "L$" + local, "this$0") == channel;
            }
        }
        return iterates;
    }

    /** The suspend functions from there to the job, as a stack. Null until the lines of all are known. */
    @Nullable
    Frames stackOf(@Nullable Object continuation) {
        List<StackTraceElement> frames = new ArrayList<>();
        boolean known = true;
        Object timer = fields.get(continuation, "_state", "handle");
        boolean delayed = timer != null && timer.getClass().getName().endsWith("$DelayedResumeTask");
        frames.add(new StackTraceElement("kotlinx.coroutines.Coroutine", delayed ? "delay" : "suspend", null, -1));
        for (Object link : chainFrom(continuation)) {
            long label = fields.number(link, "label");
            if (label != -1) {
                SuspensionPoints function = pointsOf(link.getClass().getName());
                known &= function.done;
                frames.add(function.at((int) label));
            }
        }
        return known && frames.size() > 1 ? new Frames(frames.toArray(new StackTraceElement[0]), Frames.MOST) : null;
    }

    /** Its {@code CoroutineName}, or else the word "coroutine". */
    String nameOf(Object job) {
        for (Object context = fields.get(job, "context"); context != null; context = fields.get(context, "left")) {
            Object part = fields.get(context, "element");
            Object element = part != null ? part : context;
            if (element.getClass().getName().equals("kotlinx.coroutines.CoroutineName")) {
                return String.valueOf(fields.get(element, "name"));
            }
        }
        return "coroutine";
    }

    private SuspensionPoints pointsOf(String className) {
        return points.computeIfAbsent(className, name -> trace.lookups.submit(new SuspensionPoints(name)));
    }

    private List<Object> chainFrom(@Nullable Object start) {
        List<Object> chain = new ArrayList<>();
        for (Object link = start; link != null && chain.size() < MOST_STEPS; ) {
            chain.add(link);
            Object next = null;
            for (int index = 0; index < TO_CALLER.length && next == null; index++) {
                next = fields.get(link, TO_CALLER[index]);
            }
            link = next;
        }
        return chain;
    }
}
