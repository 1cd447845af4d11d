package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.Hooks;
import dev.qtrace.agent.instrument.plan.Plan;
import dev.qtrace.agent.instrument.plan.Planner;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.instrument.rewrite.ClassRewriter;
import dev.qtrace.agent.probe.QueueProbes;
import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueUse;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Rewrites classes as they load or are retransformed. It stays registered for good, and is one for all traces. */
final class QueueTransformer implements ClassFileTransformer {
    private static final int MOST_NOTICES = 20;

    final Planner planner = new Planner(Selection.NOTHING);

    /** The classes that have probes, and whether {@code detail=full} gives each more of them. */
    private final Map<String, Boolean> rewritten = new ConcurrentHashMap<>();

    /** The codes of its notices, by their messages. They hold for later traces too. */
    private final Map<String, String> notices = new ConcurrentHashMap<>();

    boolean hasRewritten(String name) {
        return rewritten.containsKey(name);
    }

    boolean hasSteps(String name) {
        return rewritten.getOrDefault(name, false);
    }

    void repeatNotices() {
        notices.forEach((message, code) -> Event.Notice.post(code, message));
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        if (name == null || JdkInternals.isAgents(loader) || name.startsWith("dev/qtrace/agent/")) {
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
            byte[] result = rewrite(loader, name, bytes);
            if (result == null && redefined != null) {
                rewritten.remove(name);
                QueueClasses.withdraw(name.replace('/', '.'), loader);
            }
            return result;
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
        byte[] result = ClassRewriter.rewrite(reader, plan, planner.selection().steps);
        if (plan.row != null) {
            QueueClasses.declare(new Declaration(
                    name.replace('/', '.'),
                    loader,
                    plan.row.family,
                    plan.shape.fields,
                    plan.shape.usesMonitors(),
                    true));
        }
        String missing = Planner.isInJdk(name) ? Hooks.missingIn(plan.shape) : null;
        if (missing != null) {
            notice(
                    "internal-missing",
                    "this JVM lacks " + name.replace('/', '.') + "." + missing + ", so the probe there is off");
        }
        if (!plan.optional) {
            rewritten.put(name, plan.rewritesCallSites && plan.shape.hasCallSites());
        }
        return result;
    }

    private static boolean sees(@Nullable ClassLoader loader, Class<?> type) {
        try {
            return loader == null || Class.forName(type.getName(), false, loader) == type;
        } catch (ClassNotFoundException hidden) {
            return false;
        }
    }

    void skipped(String name, String why) {
        notice("class-skipped", name.replace('/', '.') + " is not traced: " + why);
    }

    void notice(String code, String message) {
        if (notices.size() < MOST_NOTICES && notices.putIfAbsent(message, code) == null) {
            Event.Notice.post(code, message);
        }
    }
}
