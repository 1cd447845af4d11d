package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.control.Copies;
import dev.qtrace.agent.probe.control.Items;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The queue classes that are known, and the concrete classes whose instances probes have met. */
public final class QueueClasses {
    private static final QueueClass[] NONE = {};
    private static final AtomicReference<QueueClass[]> RESOLVED = new AtomicReference<>(NONE);
    private static volatile Declaration[] declarations = {};

    private QueueClasses() {}

    /** Replaces what is known of the class. Called while a class is rewritten or looked at, never by a probe. */
    public static synchronized void declare(Declaration declaration) {
        declarations = Copies.with(allBut(declaration.className, declaration.loader()), declaration);
    }

    public static synchronized void withdraw(String className, @Nullable ClassLoader loader) {
        declarations = allBut(className, loader);
    }

    /** Leaves out those that have been unloaded too. */
    private static Declaration[] allBut(String className, @Nullable ClassLoader loader) {
        List<Declaration> kept = new ArrayList<>(Arrays.asList(declarations));
        kept.removeIf(known -> known.isUnloaded() || known.describes(className, loader));
        return kept.toArray(new Declaration[0]);
    }

    /** Forgets the classes that a trace only looked at. The next may want others. */
    public static void withdrawUnprobed() {
        for (Declaration known : declarations) {
            if (!known.probed) {
                withdraw(known.className, known.loader());
            }
        }
    }

    /** Tells the concrete classes that have been met whether they have probes by now. */
    public static void updateProbed() {
        for (QueueClass known : Objects.requireNonNull(RESOLVED.get())) {
            known.probed = isProbed(known.get());
        }
    }

    static boolean isProbed(@Nullable Class<?> type) {
        for (Class<?> ancestor = type; ancestor != null; ancestor = ancestor.getSuperclass()) {
            Declaration declaration = declarationOf(ancestor);
            if (declaration != null && !declaration.probed) {
                return false;
            }
        }
        return true;
    }

    /** A queue class, for those who have only a stack frame's name for it. */
    public static @Nullable Declaration named(String className) {
        return Items.find(Arrays.asList(declarations), declaration -> declaration.className.equals(className));
    }

    public static @Nullable Declaration declarationOf(Class<?> type) {
        for (Declaration declaration : declarations) {
            if (declaration.describes(type.getName(), type.getClassLoader())) {
                return declaration;
            }
        }
        return null;
    }

    /** Null unless the class is a traced queue's. Any class may be asked about: it remembers only queues. */
    public static @Nullable QueueClass traced(Class<?> type) {
        for (Class<?> ancestor = type; ancestor != null; ancestor = ancestor.getSuperclass()) {
            if (declarationOf(ancestor) != null) {
                return of(type).isTraced() ? of(type) : null;
            }
        }
        return null;
    }

    static QueueClass of(Class<?> type) {
        while (true) {
            QueueClass[] known = Objects.requireNonNull(RESOLVED.get());
            for (QueueClass candidate : known) {
                if (candidate.get() == type) {
                    return candidate;
                }
            }
            List<QueueClass> kept = new ArrayList<>();
            for (QueueClass candidate : known) {
                if (candidate.get() != null) {
                    kept.add(candidate);
                }
            }
            QueueClass resolved = new QueueClass(type);
            kept.add(resolved);
            if (RESOLVED.compareAndSet(known, kept.toArray(NONE))) {
                return resolved;
            }
        }
    }

    public static void forgetResolved() {
        RESOLVED.set(NONE);
    }
}
