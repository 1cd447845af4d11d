package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.Origin;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives stacks their ids, and writes each once in a segment, with the origins of its packages. */
public final class Stacks {
    private static final int MOST_REMEMBERED = 8192;
    private static final int MOST_PACKAGES = 8192;
    private static final int MOST_MAIN_LOOKUPS = 8;

    private final TraceWriter out;
    private final Lookups lookups;
    private final Map<Long, Integer> ids = new HashMap<>();
    private final Map<String, Origin> origins = new HashMap<>();
    private final List<Origin> unwritten = new ArrayList<>();

    /** The methods outside the JDK that have been in a stack, by class. */
    private final Map<String, Set<String>> methods = new LinkedHashMap<>();

    private int methodCount;
    private int segment;
    private int lastId;
    private int mainLookups;

    Stacks(TraceWriter out, Lookups lookups) {
        this.out = out;
        this.lookups = lookups;
    }

    /** Returns 0 for no stack. */
    public int define(@Nullable Frames frames) throws IOException {
        if (frames == null || frames.elements.length == 0) {
            return 0;
        }
        if (segment != out.segment() || ids.size() >= MOST_REMEMBERED) {
            segment = out.segment();
            ids.clear();
        }
        Integer known = ids.get(frames.hash);
        if (known != null) {
            return known;
        }
        int id = ++lastId;
        out.begin("stack")
                .put("id", id)
                .put("frames", frames.elements)
                .optional("omitted", frames.omitted)
                .end();
        ids.put(frames.hash, id);
        for (StackTraceElement element : frames.elements) {
            noteClass(element.getClassName());
            noteMethod(element);
        }
        noteMainClass();
        return id;
    }

    /** Writes the origins that have been found since the last call. */
    public void writeOrigins() throws IOException {
        for (int index = unwritten.size() - 1; index >= 0; index--) {
            Origin origin = unwritten.get(index);
            if (origin.done) {
                String source = origin.source;
                if (source != null) {
                    out.begin("origin")
                            .put("package", origin.packageName)
                            .put("source", source)
                            .flag("directory", origin.directory)
                            .end();
                }
                unwritten.remove(index);
            }
        }
    }

    /** The main class may be in no stack, and a launcher may not have loaded it when the first is written. */
    private void noteMainClass() {
        String mainClass = out.mainClass;
        if (mainClass == null) {
            return;
        }
        Origin origin = origins.get(Frames.packageOf(mainClass));
        if (origin != null && origin.done && origin.source == null && ++mainLookups < MOST_MAIN_LOOKUPS) {
            origins.remove(origin.packageName);
        }
        noteClass(mainClass);
    }

    public int methodCount() {
        return methodCount;
    }

    public boolean hasSeen(StackTraceElement frame) {
        return methods.getOrDefault(frame.getClassName(), Collections.emptySet())
                .contains(frame.getMethodName());
    }

    public void copyMethodsTo(Map<String, Set<String>> copy) {
        methods.forEach((className, names) -> copy.put(className, new HashSet<>(names)));
    }

    private void noteMethod(StackTraceElement frame) {
        if (methodCount < MOST_REMEMBERED && !Frames.isInJdk(frame.getClassName()) && !hasSeen(frame)) {
            methods.computeIfAbsent(frame.getClassName(), unused -> new HashSet<>(4))
                    .add(frame.getMethodName());
            methodCount++;
        }
    }

    /** Has the origin of a class's package written. */
    public void noteClass(String className) {
        if (Frames.isInJdk(className)) {
            return;
        }
        String packageName = Frames.packageOf(className);
        Origin origin = origins.get(packageName);
        if (origin == null && origins.size() < MOST_PACKAGES) {
            origin = lookups.submit(new Origin(className, packageName));
            origins.put(packageName, origin);
        }
        if (origin != null && origin.segment != segment) {
            origin.segment = segment;
            unwritten.add(origin);
        }
    }
}
