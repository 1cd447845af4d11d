package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names each queue as its owner would: by the threads that serve it, its field or the place that made it. */
public final class QueueNames {
    private static final Pattern NAMELESS_THREADS =
            Pattern.compile("pool-\\d+-thread|Thread|main|virtual|thread|#*|.*://.*");
    private static final Pattern PLAIN_VARIABLE = Pattern.compile(
            "(?i).{1,2}|(blocking|work|task|delay)?_?(queue|deque)|(ring)?buffer|delegate|pool|executor(Service)?");

    /** A thread's own loop takes its next element within this many calls of its {@code run} method. */
    private static final int CALLS_FROM_A_LOOP = 7;

    /** Many objects refer to an executor, so such a field says who uses it, and not whose it is. */
    private static final Pattern EXECUTOR_FIELD = Pattern.compile("(?i).*(executor|eventLoop)");

    /** The one that the loop waits on, that is referred to as the executor, or that it takes from outside any task. */
    private static final Comparator<TracedQueue> MAIN_QUEUE_FIRST = Comparator.comparing(
                    (TracedQueue queue) -> queue.totals().idleNanos() == 0)
            .thenComparing(queue -> !EXECUTOR_FIELD
                    .matcher(Objects.toString(queue.definition().path(), ""))
                    .matches())
            .thenComparingInt(queue -> calls(queue, Role.CONSUMER)
                    .filter(stack -> !stack.isEmpty())
                    .mapToInt(stack -> stack.frames().size())
                    .min()
                    .orElse(Integer.MAX_VALUE))
            .thenComparingLong(queue -> -queue.totals().dequeued());

    private final Application application;

    /** The field of the queues from each creation site, for those that came and went between two surveys. */
    private final Map<List<Frame>, Set<String>> pathsBySite = new HashMap<>();

    private final Map<TracedQueue, String> threadNames = new HashMap<>();

    private QueueNames(Collection<TracedQueue> queues, Application application) {
        this.application = application;
        Map<List<TracedThread>, TracedQueue> served = new HashMap<>();
        for (TracedQueue queue : queues) {
            String path = queue.definition().path();
            if (path != null && queue.creator().isPresent()) {
                pathsBySite
                        .computeIfAbsent(site(queue), unused -> new HashSet<>())
                        .add(path);
            }
            if (queue.definition().pool() != null) {
                consumerName(queue).ifPresent(name -> threadNames.put(queue, name));
            } else if (isServedByALoop(queue) && !hasTellingField(queue)) {
                // A loop may look after several queues, and only its main one goes by its name.
                served.merge(queue.threads(Role.CONSUMER), queue, BinaryOperator.minBy(MAIN_QUEUE_FIRST));
            }
        }
        Set<String> pools = new HashSet<>(threadNames.values());
        served.values()
                .forEach(queue -> consumerName(queue)
                        .filter(name -> !pools.contains(
                                queue.threads(Role.CONSUMER).get(0).poolName()))
                        .ifPresent(name -> threadNames.put(queue, name)));
    }

    public static void assign(Collection<TracedQueue> queues, Application application) {
        QueueNames names = new QueueNames(queues, application);
        queues.stream()
                .collect(Collectors.groupingBy(queue -> queue.within()
                        .map(outer -> names.nameOf(outer) + " hand-off")
                        .orElseGet(() -> names.nameOf(queue))))
                .forEach(names::assign);
    }

    private void assign(String name, List<TracedQueue> alike) {
        Map<TracedQueue, String> apart = alike.size() == 1 ? Map.of() : Namesakes.tellApart(name, alike, owners(name));
        long traffic =
                alike.stream().mapToLong(queue -> queue.totals().enqueued()).sum();
        for (TracedQueue queue : alike) {
            // The one that carries nearly all the work is what a person means by that name.
            boolean meant = queue.totals().enqueued() > traffic * 0.9;
            String family =
                    threadNames.containsKey(queue) ? sharedName(servers(queue)).orElse(name) : name;
            queue.rename(meant ? name : apart.getOrDefault(queue, name), family);
        }
    }

    /** What tells the queues of this name apart, the best first. */
    private static List<Function<TracedQueue, Optional<String>>> owners(String name) {
        return List.of(
                queue -> onlyConsumer(queue).filter(thread -> thread.startsWith(name)),
                queue -> Optional.ofNullable(queue.definition().path()),
                queue -> Optional.ofNullable(queue.definition().via()),
                QueueNames::onlyConsumer,
                queue -> sharedName(queue.threads(Role.CONSUMER)),
                queue -> sharedName(queue.threads(Role.PRODUCER)),
                QueueNames::maker);
    }

    private String nameOf(TracedQueue queue) {
        if (queue.definition().outside()) {
            return sharedName(queue.threads(Role.CONSUMER))
                    .map(name -> "Kafka lag of " + name)
                    .orElse("Kafka lag");
        }
        String threads = threadNames.get(queue);
        if (threads != null) {
            return threads;
        }
        Optional<Frame> creator = queue.creator();
        String variable = queue.definition().variable();
        boolean own = creator.filter(application::surelyOwns).isPresent();
        if (own && variable != null && isTelling(variable)) {
            return variable;
        }
        String owner = queue.definition().owner();
        // A library's field that refers to the application's queue is a name that its author never saw.
        boolean lent = own && owner != null && !application.surelyOwns(new Frame(owner, "", ""));
        boolean fromAFactory = !own && variable == null && queue.definition().pool() == null;
        Optional<String> byUser =
                user(queue).map(frame -> queue.kind() + " in " + classOf(frame) + "." + frame.methodName());
        return path(queue)
                .filter(path -> !lent)
                .or(() -> byUser.filter(name -> fromAFactory))
                .or(() -> creator.map(frame -> classOf(frame)
                        + (variable != null ? "." + variable : frame.line() == 0 ? "" : ":" + frame.line())))
                .or(() -> Optional.ofNullable(variable))
                .or(() -> byUser)
                .or(() -> queue.threads(Role.CONSUMER).stream()
                        .findFirst()
                        .filter(thread -> queue.definition().pool() != null)
                        .map(TracedThread::poolName))
                .orElseGet(() -> Frame.simpleName(queue.className()));
    }

    private Optional<String> path(TracedQueue queue) {
        return Optional.ofNullable(queue.definition().path())
                .or(() -> Optional.ofNullable(pathsBySite.get(site(queue)))
                        .filter(paths -> paths.size() == 1)
                        .map(paths -> paths.iterator().next()));
    }

    /** A factory makes queues for many owners, so its callers are part of the site. */
    private static List<Frame> site(TracedQueue queue) {
        return queue.creation().outsideJdk().stream().limit(3).toList();
    }

    private static boolean hasTellingField(TracedQueue queue) {
        String path = queue.definition().path();
        String field = path == null ? queue.definition().variable() : path.substring(path.lastIndexOf('.') + 1);
        return field != null
                && isTelling(field)
                && !EXECUTOR_FIELD.matcher(field).matches();
    }

    private static boolean isTelling(String variable) {
        return !PLAIN_VARIABLE.matcher(variable).matches();
    }

    /**
     * Whether a library's threads are there to serve it, as an event loop or a logger's thread is. The borrowers of a
     * pool and the users of a cache are not.
     */
    private boolean isServedByALoop(TracedQueue queue) {
        List<QueueUse> consumers = queue.uses(Role.CONSUMER);
        if (consumers.isEmpty()
                || queue.isSemaphore()
                || queue.definition().plain()
                || queue.creator().filter(application::surelyOwns).isPresent()) {
            return false;
        }
        boolean takeTheirOwn = consumers.size() > 1
                && queue.totals().idleNanos() == 0
                && consumers.stream().allMatch(use -> use.is(Role.PRODUCER));
        return !takeTheirOwn
                && callsFromItsLoop(queue) <= CALLS_FROM_A_LOOP
                && calls(queue, Role.CONSUMER).noneMatch(stack -> stack.has(application::surelyOwns));
    }

    private static long callsFromItsLoop(TracedQueue queue) {
        return calls(queue, Role.CONSUMER)
                .mapToLong(stack -> stack.outsideJdk().stream()
                        .takeWhile(frame -> !frame.methodName().equals("run"))
                        .count())
                .max()
                .orElse(0);
    }

    private static Optional<String> consumerName(TracedQueue queue) {
        // An event loop is one thread of a group, and each has a queue of its own.
        return sharedName(servers(queue))
                .map(pool -> onlyConsumer(queue)
                        .filter(thread -> queue.definition().pool() == null)
                        .orElse(pool));
    }

    /** Whoever shuts a pool down also takes from its queue, and is none of its workers. */
    private static List<TracedThread> servers(TracedQueue queue) {
        List<TracedThread> workers = queue.uses(Role.CONSUMER).stream()
                .filter(use -> use.sites(Role.CONSUMER).stream()
                        .anyMatch(site -> site.op().equals("runWorker")))
                .map(QueueUse::thread)
                .toList();
        return workers.isEmpty() ? queue.threads(Role.CONSUMER) : workers;
    }

    /** The name that most of them share, if somebody chose it. Some servers rename a few workers after their job. */
    private static Optional<String> sharedName(List<TracedThread> threads) {
        Map<String, Long> pools =
                threads.stream().collect(Collectors.groupingBy(TracedThread::poolName, Collectors.counting()));
        return pools.entrySet().stream()
                .filter(pool -> pool.getValue() * 2 > threads.size())
                .map(Map.Entry::getKey)
                .findFirst()
                .filter(name -> !NAMELESS_THREADS.matcher(name).matches());
    }

    private static Optional<String> onlyConsumer(TracedQueue queue) {
        return Namesakes.onlyOne(queue.threads(Role.CONSUMER));
    }

    /** The class that made the object that made the queue. */
    private static Optional<String> maker(TracedQueue queue) {
        return queue.creator()
                .flatMap(creator -> queue.creation()
                        .innermost(frame -> !frame.isJdk() && !frame.className().equals(creator.className())))
                .map(QueueNames::classOf);
    }

    /** The application's code that calls it, or else a library's. A pool's is only the code that every pool has. */
    private Optional<Frame> user(TracedQueue queue) {
        String queuePackage = Frame.packageOf(queue.className());
        Predicate<Frame> isCaller = frame -> !frame.isJdk()
                && !frame.className().equals(queue.className())
                && (application.surelyOwns(frame) || !frame.packageName().equals(queuePackage));
        boolean ofPool = queue.definition().pool() != null;
        return Stream.concat(calls(queue, Role.CONSUMER), calls(queue, Role.PRODUCER))
                .flatMap(stack -> (ofPool ? application.innermost(stack) : stack.innermost(isCaller)).stream())
                .min(Comparator.comparing(frame -> !application.owns(frame)));
    }

    private static Stream<CallStack> calls(TracedQueue queue, Role role) {
        return Stream.concat(
                queue.sites(role).map(CallSite::stack),
                queue.openWaits().stream()
                        .filter(wait -> (wait.reason() == Reason.FULL) == (role == Role.PRODUCER))
                        .map(Waiting::stack));
    }

    private static String classOf(Frame frame) {
        String simple = Frame.simpleName(frame.className()).replaceFirst("(\\$\\d*)+$", "");
        return simple.substring(simple.lastIndexOf('$') + 1);
    }
}
