package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.EndlessLoops;
import dev.qtrace.agent.instrument.plan.Families;
import dev.qtrace.agent.instrument.plan.Hooks;
import dev.qtrace.agent.instrument.plan.Planner;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.probe.call.Rejections;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.state.QueueClasses;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Puts the probes into the classes that are loaded already. A JVM has one, which serves all its traces.
 *
 * <p>Each retransformation leaves a mark: it takes metaspace, discards compiled code, and keeps the methods that are
 * running from ever being compiled again. So a class keeps its probes when a trace ends, is retransformed again only if its
 * plan changes, and is left alone while a thread is in one of its {@link EndlessLoops}.
 *
 */
public final class Installer {
    /** It is always a parameter, since a field would keep a trace's classes loaded. */
    public interface Stacks {
        /** The frames that threads stay in, for each thread that has one in a class with one of these internal names. */
        List<StackTraceElement[]> lastingIn(Set<String> classNames);
    }

    private static @Nullable Installer shared;

    private final Instrumentation instrumentation;
    private final QueueTransformer transformer = new QueueTransformer();

    /** The classes whose code is not as planned, with the method that is the reason. */
    private final Map<Class<?>, String> leftAlone = new WeakHashMap<>();

    /** The JDK's queue classes that have had the self-test since the last retransformation. */
    private final Set<String> tested = new HashSet<>();

    private boolean registered;

    private Installer(Instrumentation instrumentation) {
        this.instrumentation = instrumentation;
    }

    public static synchronized Installer of(Instrumentation instrumentation) {
        if (shared == null) {
            shared = new Installer(instrumentation);
        }
        return shared;
    }

    /** Changes no class, and makes the queue classes known all the same. */
    public synchronized void look(Selection wanted) {
        new LoadedClasses(instrumentation, new Planner(wanted)).declareAll();
    }

    /** Rewrites what is not as wanted. The switch must be open. */
    public synchronized void install(Selection wanted, Stacks lastingStacks) {
        if (!Switch.isOpen()) {
            return;
        }
        replan(wanted, null, lastingStacks);

        transformer.repeatNotices();
        leftAlone.forEach(this::tellLeftAlone);
    }

    /** Tests a family once, if it has probes, and takes them out if it fails. */
    public synchronized void test(Families.Row row, Stacks lastingStacks) {
        Selection wanted = transformer.planner.selection();
        boolean hasProbes = Switch.isOpen() && !row.family.off && !wanted.excludes(row.pattern);
        if (hasProbes && tested.add(row.pattern) && SelfTest.fails(row)) {
            row.family.off = true;
            String why = " is not traced: on this JVM it has a shape that qtrace does not know";
            transformer.notice("family-off", row.pattern.replace('/', '.') + why);
            replan(wanted, row.pattern, lastingStacks);
        }
    }

    /**
     * For the end of a trace. After a hazard it takes out all probes. Otherwise it takes out those that only {@code detail=full}
     * needs, which slow a queue down even behind the switch.
     */
    public synchronized void withdraw(boolean all, Stacks lastingStacks) {
        Selection current = transformer.planner.selection();
        if (all ? registered : current.steps) {
            replan(all ? Selection.NOTHING : current.withoutSteps(), null, lastingStacks);
        }
    }

    /** Waits for an installation that is under way. */
    public synchronized boolean hasInstalled() {
        return registered;
    }

    /** Also retransforms the classes whose names start with {@code also}. */
    private void replan(Selection wanted, @Nullable String also, Stacks lastingStacks) {
        Selection before = transformer.planner.selection();
        transformer.planner.select(wanted);
        if (!registered) {
            register();
        }
        LoadedClasses loaded = new LoadedClasses(instrumentation, transformer.planner);
        retransformSafely(stale(loaded.queues, loaded, before, also), loaded, lastingStacks);
        retransformSafely(stale(loaded.support(transformer), loaded, before, also), loaded, lastingStacks);
        QueueClasses.updateProbed();
        Rejections.jdkPoolLacksProbes = lacksProbes(Hooks.JDK_POOL);
        Rejections.tomcatPoolLacksProbes = lacksProbes(Hooks.TOMCAT_POOL);
    }

    /**
     * A class that a transformation needs must not first be loaded by the application, while it is being transformed: that
     * is a ClassCircularityError. The first retransformation runs most of that code, and ThreadLocalRandom is the class
     * that only a contended ConcurrentHashMap would load.
     */
    private void register() {
        ThreadLocalRandom.current();
        transformer.planner.isNamed("java/util/concurrent/Executor");
        transformer.planner.isNamed("org/example/Outer$Inner");
        instrumentation.addTransformer(transformer, true);
        registered = true;
    }

    private List<Class<?>> stale(
            List<Class<?>> classes, LoadedClasses loaded, Selection before, @Nullable String also) {
        Selection wanted = transformer.planner.selection();
        List<Class<?>> stale = new ArrayList<>();
        for (Class<?> type : classes) {
            String name = LoadedClasses.internalName(type);
            boolean differs = leftAlone.remove(type) != null
                    || !wanted.agreesWith(before, type)
                    || (wanted.steps != before.steps && transformer.hasSteps(name));
            if ((differs || (also != null && name.startsWith(also)))
                    && (transformer.hasRewritten(name) || !loaded.needsNoProbe(type))) {
                stale.add(type);
            }
        }
        return stale;
    }

    private void retransformSafely(List<Class<?>> classes, LoadedClasses loaded, Stacks lastingStacks) {
        Set<String> atRisk = new HashSet<>();
        classes.forEach(type -> atRisk.add(LoadedClasses.internalName(type)));
        atRisk.removeIf(name -> !EndlessLoops.canBeIn(name));
        Map<String, String> looping =
                atRisk.isEmpty() ? Collections.emptyMap() : loaded.loops.find(atRisk, lastingStacks.lastingIn(atRisk));
        List<Class<?>> safe = new ArrayList<>();
        for (Class<?> type : classes) {
            String method = looping.get(LoadedClasses.internalName(type));
            if (method == null) {
                safe.add(type);
            } else {
                leftAlone.put(type, method);
                loaded.declare(type);
            }
        }
        retransform(safe);
    }

    private void retransform(List<Class<?>> classes) {
        if (classes.isEmpty()) {
            return;
        }
        tested.clear();
        try {
            instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
        } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError failure) {
            // One bad class fails the whole batch.
            int half = classes.size() / 2;
            if (half == 0) {
                transformer.skipped(classes.get(0).getName(), failure.toString());
            } else {
                retransform(classes.subList(0, half));
                retransform(classes.subList(half, classes.size()));
            }
        }
    }

    private boolean lacksProbes(String className) {
        boolean left = Items.any(
                leftAlone.keySet(), type -> LoadedClasses.internalName(type).equals(className));
        return left && !transformer.hasRewritten(className);
    }

    private void tellLeftAlone(Class<?> type, String method) {
        String name = LoadedClasses.internalName(type);
        if (!transformer.hasRewritten(name)) {
            boolean pool = name.equals(Hooks.JDK_POOL) || name.equals(Hooks.TOMCAT_POOL);
            Event.Notice.post(
                    "left-alone",
                    type.getName() + " got no probes, since a thread stays in its " + method + ": "
                            + (pool
                                    ? "its counts of rejections are estimates"
                                    : "the operations and waits in that class are not counted"));
        }
    }
}
