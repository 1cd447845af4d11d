package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that is known of one JVM over some time, with the indexes that the passes need. */
public final class Facts {
    /** A thread that moves is sampled at least this often while anything is wrong. An older sample says nothing of now. */
    private static final long FRESH = 2 * Span.SECOND;

    /** A wait that times out begins again within this time. */
    private static final long RETRY = 500 * Span.MILLISECOND;

    /** A thread's use, with the resource that it is a use of. */
    public record Link(Resource resource, Use use) {}

    private final Source source;
    private final OwnCode code;
    private final List<Resource> resources;
    private final Map<Resource.Type, List<Resource>> byType;
    private final Map<JvmThread, List<Activity>> activities;
    private final List<Exit> exits;
    private final Map<JvmThread, List<Link>> links = new HashMap<>();
    private final Map<JvmThread, List<Exit>> exitsByThread;
    private final Map<String, List<JvmThread>> threadsByMethod = new HashMap<>();

    /** Each thread's activities must be in the order of their ends. */
    public Facts(
            Source source,
            OwnCode code,
            List<Resource> resources,
            Map<JvmThread, List<Activity>> activities,
            List<Exit> exits) {
        this.source = source;
        this.code = code;
        this.resources = resources;
        this.byType = resources.stream().collect(Collectors.groupingBy(Resource::type));
        this.activities = activities;
        this.exits = exits;
        resources.forEach(resource -> resource.uses()
                .forEach(use -> links.computeIfAbsent(use.thread(), unused -> new ArrayList<>())
                        .add(new Link(resource, use))));
        exitsByThread =
                exits.stream().filter(exit -> exit.thread() != null).collect(Collectors.groupingBy(Exit::thread));
        Map<Frame, List<List<JvmThread>>> lists = new HashMap<>();
        activities.forEach((thread, own) -> own.stream()
                .map(Activity::stack)
                .filter(Collections.newSetFromMap(new IdentityHashMap<>(1))::add)
                .flatMap(stack -> stack.frames().stream())
                .flatMap(frame -> lists.computeIfAbsent(frame, this::listsOf).stream())
                .filter(list -> list.isEmpty() || !list.get(list.size() - 1).equals(thread))
                .forEach(list -> list.add(thread)));
    }

    /** The lists of threads in which one that is at this frame belongs: its method's, and for a lambda that of its siblings. */
    private List<List<JvmThread>> listsOf(Frame frame) {
        return Stream.of(frame.method(), frame.method().replaceFirst("(lambda\\$.*\\$)\\d+$", "$1"))
                .filter(unused -> !frame.isJdk())
                .distinct()
                .map(method -> threadsByMethod.computeIfAbsent(method, unused -> new ArrayList<>()))
                .toList();
    }

    public Source source() {
        return source;
    }

    public Span span() {
        return source.span();
    }

    public long end() {
        return span().end();
    }

    public OwnCode code() {
        return code;
    }

    public List<Resource> resources() {
        return resources;
    }

    public Stream<Resource> resources(Resource.Type type) {
        return byType.getOrDefault(type, List.of()).stream();
    }

    public Set<JvmThread> threads() {
        return activities.keySet();
    }

    public List<Exit> exits() {
        return exits;
    }

    public List<Exit> exits(JvmThread thread) {
        return exitsByThread.getOrDefault(thread, List.of());
    }

    public boolean isAlive(JvmThread thread, long time) {
        return exits(thread).stream().noneMatch(exit -> !exit.ofTask() && exit.time() <= time);
    }

    public Stream<Link> links(JvmThread thread, Use.Side side) {
        return links.getOrDefault(thread, List.of()).stream().filter(link -> link.use.side() == side);
    }

    /** Whether the thread has given or taken an element or a permit after {@code time}. */
    public boolean hasMovedWork(JvmThread thread, long time) {
        return links.getOrDefault(thread, List.of()).stream()
                .map(Link::use)
                .anyMatch(use -> use.side() != Use.Side.LOOKS
                        && use.count() > 0
                        && use.span().end() > time);
    }

    /** The executor whose worker the thread is. */
    public Optional<Resource> poolOf(JvmThread thread) {
        return links(thread, Use.Side.TAKES)
                .map(Link::resource)
                .filter(resource -> resource.type() == Resource.Type.POOL)
                .findFirst();
    }

    /** The threads that were ever seen in the method of {@code frame}. {@code lambda$run$} stands for all the lambdas in {@code run}. */
    public List<JvmThread> threadsIn(Frame frame) {
        return threadsByMethod.getOrDefault(frame.method(), List.of());
    }

    public List<Activity> activities(JvmThread thread) {
        return activities.getOrDefault(thread, List.of());
    }

    /** Those that reach into {@code span}, oldest first. */
    public List<Activity> activities(JvmThread thread, Span span) {
        List<Activity> all = activities(thread);
        int first = Span.firstEndingAfter(all, activity -> activity.span().end(), span.start());
        return all.subList(first, all.size()).stream()
                .takeWhile(activity -> thread.isGroup() || activity.span().start() < span.end())
                .filter(activity -> activity.span().start() < span.end())
                .toList();
    }

    /** What the thread did shortly before {@code time}, oldest first. */
    public List<Activity> lately(JvmThread thread, long time) {
        return activities(thread, new Span(time - FRESH, time));
    }

    /**
     * Where the thread is at {@code time}, and since when. That is one long call, or a run of samples and timed waits in one
     * place, which then counts as one long sample.
     */
    public Optional<Activity> position(JvmThread thread, long time) {
        List<Activity> recent = lately(thread, time);
        if (recent.isEmpty() || !isAlive(thread, time)) {
            return Optional.empty();
        }
        Activity last = recent.get(recent.size() - 1);
        boolean covers = last.span().end() >= time;
        boolean retries =
                last.isTimed() && last.span().duration() < FRESH && last.span().end() >= time - RETRY;
        if (last.isOneCall() && !retries) {
            return Optional.of(last).filter(unused -> covers);
        }
        List<Activity> all = activities(thread);
        int first = Span.firstEndingAfter(
                all, activity -> activity.span().end(), last.span().end() - 1);
        while (first > 0 && repeats(all.get(first - 1), last)) {
            first--;
        }
        Span whole = all.get(first).span().union(last.span());
        return Optional.of(whole.equals(last.span()) && covers ? last : last.over(whole, Activity.Extent.SAMPLE));
    }

    /** Where the thread is when the facts end. */
    public Optional<Activity> position(JvmThread thread) {
        return position(thread, span().end());
    }

    /** Where each thread is when the facts end. */
    public Stream<Activity> positions() {
        return threads().stream().flatMap(thread -> position(thread).stream());
    }

    /** What some threads did in {@code span}. */
    public List<Activity> activities(Collection<JvmThread> threads, Span span) {
        return threads.stream()
                .flatMap(thread -> activities(thread, span).stream())
                .toList();
    }

    /** What all threads did in {@code span}. */
    public Stream<Activity> during(Span span) {
        return activities(threads(), span).stream();
    }

    private static boolean repeats(Activity earlier, Activity last) {
        return (!earlier.isOneCall() || earlier.isTimed())
                && earlier.doing() == last.doing()
                && Objects.equals(earlier.resource(), last.resource())
                && Objects.equals(earlier.owner(), last.owner())
                && earlier.stack()
                        .caller()
                        .map(Frame::method)
                        .equals(last.stack().caller().map(Frame::method));
    }
}
