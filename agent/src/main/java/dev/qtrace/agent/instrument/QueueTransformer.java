package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.Ancestry;
import dev.qtrace.agent.instrument.plan.Glob;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Planner;
import dev.qtrace.agent.instrument.rewrite.ClassRewriter;
import dev.qtrace.agent.probe.QueueProbes;
import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueUse;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import net.bytebuddy.jar.asm.ClassReader;
import org.jspecify.annotations.Nullable;

/** Rewrites classes as they load, catches up with those that are already loaded, and restores them all. */
public final class QueueTransformer implements ClassFileTransformer {
    private static final int MOST_NOTICES = 20;

    private final Instrumentation instrumentation;
    private final Planner planner;
    private final boolean steps;
    private final Set<String> rewritten = ConcurrentHashMap.newKeySet();
    private final AtomicInteger notices = new AtomicInteger();

    public QueueTransformer(Instrumentation instrumentation, Glob include, Glob exclude, boolean steps) {
        this.instrumentation = instrumentation;
        this.planner = new Planner(include, exclude);
        this.steps = steps;
    }

    /** Starts rewriting, and tests the JDK's families. The probes must be active. */
    public void install() {
        // A class that a transformation needs must not first be loaded by the application, while it is being
        // transformed: that is a ClassCircularityError. The self-test below runs every kind of transformation once,
        // and this class is the one that only a contended ConcurrentHashMap would load.
        ThreadLocalRandom.current();
        planner.isNamed("java/util/concurrent/Executor");
        planner.isNamed("org/example/Outer$Inner");
        instrumentation.addTransformer(this, true);
        List<Class<?>> queues = new ArrayList<>();
        List<Class<?>> others = new ArrayList<>();
        List<Class<?>> strategies = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (type.isInterface()) {
                if (Planner.isWaitStrategy(internalName(type))) {
                    strategies.add(type);
                }
            } else if (!type.isArray() && !isOurs(type.getClassLoader())) {
                (mayBeQueue(type) ? queues : others).add(type);
            }
        }
        // Nested classes are recognised by their queue, so the queues go first.
        retransform(queues);
        List<Class<?>> support = new ArrayList<>();
        // Classes that only notify stay as they are: a running method of a rewritten class loses its line numbers.
        for (Class<?> type : others) {
            if (planner.isNamed(internalName(type)) || implementsAny(type, strategies)) {
                support.add(type);
            }
        }
        retransform(support);
        if (!SelfTest.switchOffBrokenFamilies(planner)) {
            retransform(loadedRewritten());
        }
    }

    /** Gives every class its own code back. */
    public void uninstall() {
        instrumentation.removeTransformer(this);
        retransform(loadedRewritten());
        QueueClasses.forgetDeclared();
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (name == null || isOurs(loader) || name.startsWith("dev/qtrace/agent/")) {
            return null;
        }
        if (name.startsWith("org/jetbrains/lincheck/") || name.startsWith("org/jetbrains/kotlinx/lincheck/")) {
            // Its model checker would rewrite the probes, and rewind all that their tables reach: other threads' locks
            // too.
            Tracing.hazard = "Lincheck is loaded, and it cannot check traced queues";
            return null;
        }
        if (Planner.isInJdk(name) && !planner.isNamed(name)) {
            return null;
        }
        try {
            return rewrite(loader, name, bytes);
        } catch (Throwable failure) {
            skipped(name, failure.toString());
            return null;
        }
    }

    private byte @Nullable [] rewrite(@Nullable ClassLoader loader, String name, byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        Plan plan = planner.plan(loader, reader);
        if (plan == null) {
            return null;
        }
        if (!sees(loader, QueueProbes.class)) {
            if (plan.optional) {
                return null;
            }
            skipped(
                    name,
                    "its class loader hides the agent's classes; let it delegate dev.qtrace.agent.probe to the boot loader");
            return null;
        }
        plan.seesState = sees(loader, QueueUse.class);
        byte[] result = ClassRewriter.rewrite(reader, plan, steps);
        if (plan.row != null) {
            QueueClasses.declare(new Declaration(
                    name.replace('/', '.'), loader, plan.row.family, plan.shape.fields, plan.shape.usesMonitors()));
        }
        rewritten.add(name);
        return result;
    }

    private void retransform(List<Class<?>> classes) {
        List<Class<?>> modifiable = new ArrayList<>();
        for (Class<?> type : classes) {
            if (instrumentation.isModifiableClass(type) && type.getName().indexOf('/') < 0) {
                modifiable.add(type);
            }
        }
        if (modifiable.isEmpty()) {
            return;
        }
        try {
            instrumentation.retransformClasses(modifiable.toArray(new Class<?>[0]));
        } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError failure) {
            // One bad class fails the whole batch.
            int half = modifiable.size() / 2;
            if (half == 0) {
                skipped(modifiable.get(0).getName(), failure.toString());
            } else {
                retransform(modifiable.subList(0, half));
                retransform(modifiable.subList(half, modifiable.size()));
            }
        }
    }

    private List<Class<?>> loadedRewritten() {
        List<Class<?>> classes = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (rewritten.contains(internalName(type))) {
                classes.add(type);
            }
        }
        return classes;
    }

    private boolean mayBeQueue(Class<?> type) {
        String name = internalName(type);
        return !Planner.isInJdk(name)
                && (Queue.class.isAssignableFrom(type)
                        || planner.isNamed(name)
                        || (name.endsWith("Queue") && Ancestry.hasOwnQueueType(name, interfacesOf(type))));
    }

    /** Asking each class for its interfaces would leave the JDK's reflection cache of each in the heap. */
    private static boolean implementsAny(Class<?> type, List<Class<?>> interfaces) {
        for (Class<?> candidate : interfaces) {
            if (candidate.isAssignableFrom(type)) {
                return true;
            }
        }
        return false;
    }

    private static String[] interfacesOf(Class<?> type) {
        Class<?>[] interfaces = type.getInterfaces();
        String[] names = new String[interfaces.length];
        for (int index = 0; index < names.length; index++) {
            names[index] = internalName(interfaces[index]);
        }
        return names;
    }

    private static boolean sees(@Nullable ClassLoader loader, Class<?> type) {
        try {
            return loader == null || Class.forName(type.getName(), false, loader) == type;
        } catch (ClassNotFoundException hidden) {
            return false;
        }
    }

    private static boolean isOurs(@Nullable ClassLoader loader) {
        return loader == QueueTransformer.class.getClassLoader();
    }

    private static String internalName(Class<?> type) {
        return type.getName().replace('.', '/');
    }

    private void skipped(String name, String why) {
        if (notices.incrementAndGet() <= MOST_NOTICES) {
            Event.Notice.post("class-skipped", name.replace('/', '.') + " is not traced: " + why);
        }
    }
}
