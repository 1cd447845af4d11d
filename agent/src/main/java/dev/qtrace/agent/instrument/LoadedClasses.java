package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.Ancestry;
import dev.qtrace.agent.instrument.plan.EndlessLoops;
import dev.qtrace.agent.instrument.plan.Families;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Planner;
import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;

/** The loaded classes that may be queues or serve them, with their plans as far as their class files tell. */
final class LoadedClasses {
    final EndlessLoops loops = new EndlessLoops();

    private final Planner planner;

    /** Those outside the JDK that may be queues. */
    final List<Class<?>> queues = new ArrayList<>();

    private final List<Class<?>> others = new ArrayList<>();
    private final List<Class<?>> strategies = new ArrayList<>();

    /** Null for a class whose file shows that it needs no probe. The JDK's classes, and those without a file, are missing. */
    private final Map<Class<?>, @Nullable Plan> plans = new HashMap<>();

    LoadedClasses(Instrumentation instrumentation, Planner planner) {
        this.planner = planner;
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (type.isInterface()) {
                if (Planner.isWaitStrategy(internalName(type))) {
                    strategies.add(type);
                }
            } else if (instrumentation.isModifiableClass(type)
                    && type.getName().indexOf('/') < 0
                    && !JdkInternals.isAgents(type.getClassLoader())) {
                (mayBeQueue(type) ? queues : others).add(type);
            }
        }
        readFiles(queues);
    }

    static String internalName(Class<?> type) {
        return type.getName().replace('.', '/');
    }

    /**
     * The JDK's, and the classes that serve a queue. A nested class is recognised by its queue, so this is for once the
     * queues have been planned. A class that only notifies is not among them: that is not worth a retransformation.
     */
    List<Class<?>> support(QueueTransformer transformer) {
        Predicate<String> isKnown = name -> planner.isNamed(name) || transformer.hasRewritten(name);
        List<Class<?>> support = Items.filter(others, type -> isKnown.test(internalName(type)) || isWaitStrategy(type));
        readFiles(support);
        return support;
    }

    boolean needsNoProbe(Class<?> type) {
        return (plans.containsKey(type) && plans.get(type) == null)
                || planner.selection().excludes(type.getName());
    }

    /** Lets the recorder and the survey read the queues of every class that has no probes. */
    void declareAll() {
        queues.forEach(this::declare);
        others.forEach(this::declare);
    }

    void declare(Class<?> type) {
        Plan plan = plans.get(type);
        Families.Row row = plan != null ? plan.row : planner.rowInJdk(internalName(type));
        if (row == null || QueueClasses.declarationOf(type) != null) {
            return;
        }
        try {
            // The file may have changed since the class was loaded, and to read a number as a reference crashes the
            // JVM.
            Map<String, String> fields = new HashMap<>();
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    fields.put(field.getName(), Type.getDescriptor(field.getType()));
                }
            }
            boolean usesMonitors = plan != null && plan.shape.usesMonitors();
            QueueClasses.declare(
                    new Declaration(type.getName(), type.getClassLoader(), row.family, fields, usesMonitors, false));
        } catch (LinkageError typeOfAFieldIsMissing) {
            // Its waiters still show by their stacks.
            return;
        }
    }

    private void readFiles(List<Class<?>> classes) {
        for (Class<?> type : classes) {
            ClassLoader loader = type.getClassLoader();
            try {
                ClassReader file = loader == null ? null : Ancestry.read(loader, internalName(type));
                if (file != null) {
                    Plan plan = planner.plan(loader, file);
                    plans.put(type, plan == null || plan.optional ? null : plan);
                    if (plan != null) {
                        loops.describe(file, plan);
                    }
                }
            } catch (RuntimeException | LinkageError unreadable) {
                // The transformer will see its bytes.
            }
        }
    }

    private boolean mayBeQueue(Class<?> type) {
        String name = internalName(type);
        return !Planner.isInJdk(name)
                && (Queue.class.isAssignableFrom(type)
                        || planner.isNamed(name)
                        || (name.endsWith("Queue") && Ancestry.hasOwnQueueType(name, interfacesOf(type))));
    }

    /** Asking each class for its interfaces would leave the JDK's reflection cache of each in the heap. */
    private boolean isWaitStrategy(Class<?> type) {
        return Items.any(strategies, strategy -> strategy.isAssignableFrom(type));
    }

    private static String[] interfacesOf(Class<?> type) {
        Class<?>[] interfaces = type.getInterfaces();
        String[] names = new String[interfaces.length];
        Arrays.setAll(names, index -> internalName(interfaces[index]));
        return names;
    }
}
