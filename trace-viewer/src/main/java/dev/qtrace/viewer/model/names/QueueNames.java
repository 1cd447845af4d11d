package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names each queue as its owner would: by its pool's threads, its variable or the place that made it. */
public final class QueueNames {
    private static final Pattern NAMELESS_THREADS = Pattern.compile("pool-\\d+-thread|Thread|main|virtual|thread|#*");
    private static final Pattern PLAIN_VARIABLE =
            Pattern.compile("(?i).{1,2}|(blocking|work|task)?_?(queue|deque)|buffer|delegate|pool|executor(Service)?");

    private QueueNames() {}

    public static void assign(Collection<TracedQueue> queues, Application application) {
        Map<String, List<TracedQueue>> byName = queues.stream()
                .collect(Collectors.groupingBy(queue -> queue.within()
                        .map(outer -> nameOf(outer, application) + " hand-off")
                        .orElseGet(() -> nameOf(queue, application))));
        byName.forEach((name, alike) -> {
            long traffic =
                    alike.stream().mapToLong(queue -> queue.totals().enqueued()).sum();
            for (TracedQueue queue : alike) {
                // The one that carries nearly all the work is what a person means by that name.
                boolean meant = alike.size() == 1 || queue.totals().enqueued() > traffic * 0.9;
                queue.rename(meant ? name : name + " #" + queue.id());
            }
        });
    }

    private static String nameOf(TracedQueue queue, Application application) {
        Optional<Frame> creator = queue.creator();
        boolean own = creator.filter(application::owns).isPresent();
        boolean pool = queue.definition().pool() != null;
        String variable = queue.definition().variable();
        Optional<String> consumers = consumerName(queue);
        if (consumers.isPresent() && (pool || (!own && hasOwnLoop(queue, application)))) {
            return consumers.get();
        }
        if (variable != null && creator.isPresent()) {
            return own && !PLAIN_VARIABLE.matcher(variable).matches()
                    ? variable
                    : classOf(creator.get()) + "." + variable;
        }
        return creator.map(frame -> classOf(frame) + (frame.line() == 0 ? "" : ":" + frame.line()))
                .or(() -> Optional.ofNullable(variable))
                .or(() -> consumers)
                .or(() -> user(queue, application).map(frame -> "queue in " + frame.shortMethod()))
                .or(() -> queue.threads(Role.CONSUMER).stream()
                        .findFirst()
                        .filter(thread -> pool)
                        .map(TracedThread::poolName))
                .orElseGet(() -> Frame.simpleName(queue.className()));
    }

    /** The name that all its consumers share, if somebody chose it. */
    private static Optional<String> consumerName(TracedQueue queue) {
        List<TracedThread> consumers = queue.threads(Role.CONSUMER);
        // Some servers rename a few of their workers after the job that they hold.
        List<String> pools = consumers.stream()
                .collect(Collectors.groupingBy(TracedThread::poolName, Collectors.counting()))
                .entrySet()
                .stream()
                .filter(pool -> pool.getValue() * 2 > consumers.size())
                .map(Map.Entry::getKey)
                .toList();
        if (pools.size() != 1 || NAMELESS_THREADS.matcher(pools.get(0)).matches()) {
            return Optional.empty();
        }
        // An event loop is one thread of a group, and each has a queue of its own.
        boolean alone = consumers.size() == 1 && queue.definition().pool() == null;
        return Optional.of(alone ? consumers.get(0).name() : pools.get(0));
    }

    /** Its consumers are there to serve it, unlike the borrowers of a pool or the users of a cache. */
    private static boolean hasOwnLoop(TracedQueue queue, Application application) {
        return queue.uses(Role.CONSUMER).stream()
                .flatMap(use -> use.sites(Role.CONSUMER).stream())
                .allMatch(site -> application.innermost(site.stack()).isEmpty());
    }

    private static Optional<Frame> user(TracedQueue queue, Application application) {
        Stream<CallStack> calls = queue.uses().stream()
                .flatMap(use -> Stream.of(Role.CONSUMER, Role.PRODUCER).flatMap(role -> use.sites(role).stream()))
                .map(CallSite::stack);
        return Stream.concat(calls, queue.openWaits().stream().map(Waiting::stack))
                .flatMap(stack -> application.innermost(stack).stream())
                .findFirst();
    }

    private static String classOf(Frame frame) {
        String simple = Frame.simpleName(frame.className()).replaceFirst("(\\$\\d+)+$", "");
        return simple.substring(simple.lastIndexOf('$') + 1);
    }
}
