package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** Chooses the classes to read, the likeliest to hold a role first, and reads as many as the budget allows. */
final class Scope {
    private static final int NEAREST_NESTS = 3;

    private final Map<String, WeakReference<Class<?>>> loaded = new HashMap<>();
    private final Map<String, List<String>> nests = new HashMap<>();
    private final Map<String, List<String>> packages = new HashMap<>();
    private final Set<String> chosen = new LinkedHashSet<>();

    /** The packages whose code is not in a jar. */
    private final Set<String> unpacked = new LinkedHashSet<>();

    Scope(List<WeakReference<Class<?>>> classes) {
        for (WeakReference<Class<?>> reference : classes) {
            Class<?> type = reference.get();
            if (type == null) {
                continue;
            }
            String name = type.getName();
            if (name.indexOf('/') < 0 && loaded.putIfAbsent(name, reference) == null && !Frames.isInJdk(name)) {
                Lists.in(nests, Frames.nestOf(name)).add(name);
                Lists.in(packages, Frames.packageOf(name)).add(name);
                if (ClassFiles.isInDirectory(type)) {
                    unpacked.add(Frames.packageOf(name));
                }
            }
        }
    }

    /** The top-level classes around a subject: those that hold it, create it, or are nearest to its waiters. */
    static Set<String> nestsAround(Subject subject) {
        Set<String> around = new LinkedHashSet<>();
        for (String field : subject.fields) {
            int captures = field.indexOf('(');
            around.add(Frames.nestOf(field.substring(0, captures >= 0 ? captures : field.lastIndexOf('.'))));
        }
        for (Frames stack : subject.waits) {
            addNearest(stack, around);
        }
        addNearest(subject.creation, around);
        return around;
    }

    static Set<String> nestsAround(List<Failure> failures) {
        Set<String> around = new LinkedHashSet<>();
        for (Failure failure : failures) {
            addNearest(failure.causeStack, around);
            addNearest(failure.stack, around);
        }
        return around;
    }

    private static void addNearest(@Nullable Frames stack, Set<String> into) {
        Set<String> nearest = new LinkedHashSet<>();
        for (int index = 0; stack != null && index < stack.elements.length && nearest.size() < NEAREST_NESTS; index++) {
            String name = stack.elements[index].getClassName();
            if (!Frames.isInJdk(name) && QueueClasses.named(name) == null) {
                nearest.add(Frames.nestOf(name));
            }
        }
        into.addAll(nearest);
    }

    /** A consumer that has died is in no stack, so the packages follow the nests. */
    void choose(Set<String> near, Set<String> inStacks) {
        for (String nest : near) {
            addNest(nest);
        }
        for (String name : inStacks) {
            if (unpacked.contains(Frames.packageOf(name))) {
                addNest(Frames.nestOf(name));
            }
        }
        addPackages(near, true);
        addPackages(inStacks, true);
        for (String name : inStacks) {
            addNest(Frames.nestOf(name));
        }
        addPackages(near, false);
        for (String name : unpacked) {
            chosen.addAll(packages.getOrDefault(name, Collections.emptyList()));
        }
        addPackages(inStacks, false);
    }

    /** Null if it is not loaded, or no longer. */
    @Nullable
    Class<?> classNamed(String name) {
        WeakReference<Class<?>> reference = loaded.get(name);
        return reference == null ? null : reference.get();
    }

    Program read(Pace pace, long mostBytes) {
        Program program = new Program(this);
        long bytesLeft = mostBytes;
        ClassFiles files = new ClassFiles();
        for (String name : chosen) {
            if (bytesLeft <= 0 || !pace.goesOn()) {
                break;
            }
            Class<?> type = classNamed(name);
            byte[] bytes = type == null ? null : files.read(type);
            if (bytes != null) {
                bytesLeft -= bytes.length;
                try {
                    program.add(new ClassCode(bytes));
                } catch (AnalyzerException | RuntimeException damagedOrTooNew) {
                    // Its roles stay unknown.
                }
            }
        }
        return program;
    }

    /** With the superclasses, which declare some of its fields. */
    private void addNest(String nest) {
        for (String name : nests.getOrDefault(nest, Collections.emptyList())) {
            Class<?> type = classNamed(name);
            while (type != null && !Frames.isInJdk(type.getName()) && chosen.add(type.getName())) {
                type = type.getSuperclass();
            }
        }
    }

    private void addPackages(Set<String> classNames, boolean onlyUnpacked) {
        for (String className : classNames) {
            String name = Frames.packageOf(className);
            if (!onlyUnpacked || unpacked.contains(name)) {
                chosen.addAll(packages.getOrDefault(name, Collections.emptyList()));
            }
        }
    }
}
