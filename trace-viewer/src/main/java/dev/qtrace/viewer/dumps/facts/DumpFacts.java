package dev.qtrace.viewer.dumps.facts;

import dev.qtrace.viewer.dumps.DumpSeries;
import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.DumpedThread;
import dev.qtrace.viewer.dumps.StackSample;
import dev.qtrace.viewer.dumps.ThreadPool;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The facts that a series of dumps gives. Each dump is a snapshot that stands for one slot of the facts' clock, whatever time
 * lay between the dumps. Depths, rates and exits are unknown.
 */
public final class DumpFacts {
    /** Long enough for the diagnosis to examine every wait in a snapshot. */
    public static final long SLOT = 2_500 * Span.MILLISECOND;

    /** In a longer series, a thread counts as in one long call once it has stood still in this many dumps. */
    private static final int LONG_CALL = 3;

    private final DumpSeries series;
    private final Application application;
    private final OwnCode code;
    private final Map<JvmThread, List<StackSample>> samples = new LinkedHashMap<>();
    private final Map<String, JvmThread> threads = new HashMap<>();
    private final IdentityHashMap<CallStack, Map<List<Object>, Call>> calls = new IdentityHashMap<>();
    private final IdentityHashMap<StackSample, Resource> awaited = new IdentityHashMap<>();
    private final List<Resource> resources = new ArrayList<>();
    private final Set<StackSample> starving = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<ThreadPool> pools;

    /** {@code applicationPackages} is {@code --app}; when it is empty, the application is guessed. */
    public DumpFacts(DumpSeries series, List<String> applicationPackages) {
        this.series = series;
        application = new Application(applicationPackages, Map.of(), mainClass(series), null);
        code = new OwnCode(application::owns, application::innermost);
        List<List<StackSample>> dumps = new ArrayList<>();
        series.dumps().forEach(dump -> dumps.add(new ArrayList<>()));
        series.samples().forEach((id, own) -> {
            DumpedThread now = own.get(own.size() - 1).thread();
            String name = now.name().isEmpty() ? (now.virtual() ? "virtual-" : "thread-") + id : now.name();
            JvmThread thread = new JvmThread(threads.size() + 1L, name, now.virtual(), now.daemon());
            threads.put(id, thread);
            samples.put(thread, own);
            own.forEach(sample -> dumps.get(sample.dump()).add(sample));
        });
        OtherSide otherSide = new OtherSide(dumps, this::call, code);
        Awaited.group(dumps, this::call).forEach(group -> add(group, otherSide.of(group)));
        List<StackSample> last = dumps.get(dumps.size() - 1);
        pools = ThreadPool.in(last, code);
        StarvedPools.among(pools, last, code).forEach(this::add);
    }

    /** The class at the bottom of {@code main}, or past a well-known launcher the one that it started. */
    private static @Nullable String mainClass(DumpSeries series) {
        Application anyStranger = new Application(List.of(), Map.of(), null, null);
        return series.last().threads().stream()
                .filter(thread -> thread.name().equals("main"))
                .flatMap(thread -> thread.stack().outsideJdk().stream())
                .filter(Frame::isMain)
                .reduce((inner, outer) -> anyStranger.owns(inner) ? inner : outer)
                .map(Frame::className)
                .orElse(null);
    }

    public Application application() {
        return application;
    }

    /** Each thread's samples, oldest first. */
    public Map<JvmThread, List<StackSample>> samples() {
        return samples;
    }

    /** Those of the last dump. */
    public List<ThreadPool> pools() {
        return pools;
    }

    public JvmThread thread(DumpedThread thread) {
        return Objects.requireNonNull(threads.get(thread.id()));
    }

    public Facts facts() {
        Map<JvmThread, List<Activity>> activities = new LinkedHashMap<>();
        samples.forEach((thread, own) -> activities.put(thread, activities(own)));
        Source source = new Source(
                new Span(0, series.size() * SLOT),
                Instant.EPOCH,
                0,
                false,
                false,
                series.size(),
                Resource.unnamed(Resource.Type.COLLECTOR, "the collector", ""),
                Resource.unnamed(Resource.Type.CPU, "the CPU", ""),
                series.gaps().stream().map(gap -> gap.clause).toList());
        return new Facts(source, code, resources, activities, List.of());
    }

    private Call call(StackSample sample) {
        DumpedThread thread = sample.thread();
        DumpedLock lock = thread.awaited();
        return calls.computeIfAbsent(thread.stack(), unused -> new HashMap<>())
                .computeIfAbsent(
                        List.of(thread.state(), lock == null ? "" : lock.className()), unused -> Call.of(thread));
    }

    private void add(Awaited group, List<Code> otherSide) {
        Call call = group.call();
        Resource.Type type = Objects.requireNonNull(call.type());
        boolean hasSides = type == Resource.Type.QUEUE || type == Resource.Type.PERMITS;
        Set<Resource.Trait> traits = EnumSet.of(Resource.Trait.SEEN_LATE);
        if (!group.lasts() && call.need() != Need.LOCK && !hasSides) {
            traits.add(Resource.Trait.FOLDED);
        }
        List<Use> uses =
                hasSides ? uses(group.waits(), call.need() == Need.ROOM ? Use.Side.GIVES : Use.Side.TAKES) : List.of();
        Resource resource = add(type, group.name(), call.className(), traits, uses, otherSide);
        group.waits().forEach(wait -> awaited.put(wait, resource));
    }

    /** The lines at which its workers wait are taken to have submitted to it. Nothing else can end those waits, so they count as long calls. */
    private void add(ThreadPool starved) {
        List<Code> submits = starved.workers().stream()
                .flatMap(worker -> code.place(worker.thread().stack()).stream())
                .distinct()
                .map(line -> new Code("producer", line, null, 0, 0, false, false, false, false, false))
                .toList();
        starving.addAll(starved.workers());
        List<Use> workers = uses(starved.workers(), Use.Side.TAKES);
        add(Resource.Type.POOL, starved.name(), "", Set.of(Resource.Trait.SEEN_LATE), workers, submits);
    }

    private Resource add(
            Resource.Type type,
            String name,
            String className,
            Set<Resource.Trait> traits,
            List<Use> uses,
            List<Code> lines) {
        Resource resource = new Resource(
                resources.size() + 1,
                type,
                name,
                className,
                -1,
                CallStack.UNKNOWN,
                traits,
                Flows.UNKNOWN,
                Refusal.NONE,
                uses,
                lines,
                List.of(),
                List.of(),
                List.of(),
                Resource.Contention.NONE);
        resources.add(resource);
        return resource;
    }

    private List<Use> uses(List<StackSample> waits, Use.Side side) {
        Map<JvmThread, Use> uses = new LinkedHashMap<>();
        for (StackSample wait : waits) {
            Span span = slots(wait, wait);
            Use.Call call = new Use.Call(wait.thread().stack(), "", null, span, 1);
            uses.put(thread(wait.thread()), new Use(thread(wait.thread()), side, span, 0, 0, true, List.of(call)));
        }
        return List.copyOf(uses.values());
    }

    private List<Activity> activities(List<StackSample> own) {
        List<Activity> activities = new ArrayList<>(1);
        for (int first = 0; first < own.size(); first++) {
            int last = first;
            while (last + 1 < own.size() && own.get(last + 1).stoodStill()) {
                last++;
            }
            boolean oneCall = last - first + 1 >= Math.max(2, Math.min(LONG_CALL, series.size()))
                    || starving.contains(own.get(last));
            last = oneCall ? last : first;
            Span span = slots(own.get(first), own.get(last));
            activities.add(
                    activity(own.get(last), span, oneCall ? Activity.Extent.EARLIER_CALL : Activity.Extent.SAMPLE));
            first = last;
        }
        return activities;
    }

    private static Span slots(StackSample first, StackSample last) {
        return new Span(first.dump() * SLOT, (last.dump() + 1) * SLOT);
    }

    private Activity activity(StackSample sample, Span span, Activity.Extent extent) {
        DumpedThread thread = sample.thread();
        Call call = call(sample);
        Resource resource = awaited.get(sample);
        DumpedThread owner = call.need() == Need.LOCK ? sample.owner() : null;
        Activity.Manner manner =
                thread.state() == Thread.State.TIMED_WAITING ? Activity.Manner.WITH_TIMEOUT : Activity.Manner.FOR_GOOD;
        return new Activity(
                thread(thread),
                span,
                extent,
                call.doing(),
                thread.stack(),
                code.place(thread.stack()).orElse(null),
                resource == null
                        ? null
                        : new Activity.Wait(resource, call.need(), manner, owner == null ? null : thread(owner), null),
                null,
                null,
                sample.cpu(),
                null,
                null);
    }
}
