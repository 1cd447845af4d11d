package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Answers questions about supertypes for one class loader. It reads class files and loads nothing: a class that is
 * loaded during a transformation is not transformed. Only the few classes that look like queues get this far.
 */
public final class Ancestry {
    private static final int MOST_CACHED = 200;
    private static final List<String> JDK_QUEUE_TYPES = Arrays.asList(
            "java/util/Queue",
            "java/util/Deque",
            "java/util/AbstractQueue",
            "java/util/concurrent/BlockingQueue",
            "java/util/concurrent/BlockingDeque",
            "java/util/concurrent/TransferQueue");
    private static final List<String> JDK_PLAIN_QUEUES =
            Arrays.asList("java/util/ArrayDeque", "java/util/LinkedList", "java/util/PriorityQueue");
    private static final List<String> JDK_LOCK_TYPES = Arrays.asList(
            "java/util/concurrent/locks/Lock",
            "java/util/concurrent/locks/ReentrantLock",
            "java/util/concurrent/locks/ReentrantReadWriteLock$ReadLock",
            "java/util/concurrent/locks/ReentrantReadWriteLock$WriteLock");

    /** Related classes load one after another, so remembering the last loader's is enough. */
    private static volatile Ancestry last = new Ancestry(null);

    private final WeakReference<@Nullable ClassLoader> loader;
    private final Map<String, ClassShape> shapes = new ConcurrentHashMap<>();

    private Ancestry(@Nullable ClassLoader loader) {
        this.loader = new WeakReference<>(loader);
    }

    static Ancestry of(@Nullable ClassLoader loader) {
        Ancestry known = last;
        if (loader == null) {
            return new Ancestry(null);
        }
        if (known.loader.get() != loader || known.shapes.size() > MOST_CACHED) {
            known = new Ancestry(loader);
            last = known;
        }
        return known;
    }

    boolean isQueue(ClassShape shape) {
        return (inherits(shape, JDK_QUEUE_TYPES) && !inherits(shape, JDK_PLAIN_QUEUES))
                || (hasOwnQueueType(shape.name, shape.interfaces)
                        && shape.methods.containsKey("offer(Ljava/lang/Object;)Z")
                        && shape.methods.containsKey("poll()Ljava/lang/Object;"));
    }

    /** Some libraries, such as RxJava, give their queues a smaller interface than the JDK's. */
    public static boolean hasOwnQueueType(String name, String[] interfaces) {
        return name.endsWith("Queue")
                && Items.any(Arrays.asList(interfaces), type -> type.endsWith("Queue") && !Planner.isInJdk(type));
    }

    public boolean isLock(String name) {
        return JDK_LOCK_TYPES.contains(name) || inherits(shapeOf(name), JDK_LOCK_TYPES);
    }

    /** Whether a superclass has a row in the table, and so already shows what this class does. */
    boolean extendsKnownFamily(ClassShape shape) {
        return Items.any(lineage(shape), type -> type.superName != null && Families.rowOf(type.superName) != null);
    }

    /** The class and its superclasses, up to the first that has no shape. */
    List<ClassShape> lineage(@Nullable ClassShape shape) {
        List<ClassShape> lineage = new ArrayList<>();
        for (ClassShape type = shape; type != null; type = shapeOf(type.superName)) {
            lineage.add(type);
        }
        return lineage;
    }

    /** Null for the JDK's classes, and for those whose bytes the loader does not give. */
    @Nullable
    ClassShape shapeOf(@Nullable String name) {
        ClassLoader source = loader.get();
        if (name == null || source == null || name.startsWith("java/")) {
            return null;
        }
        ClassShape shape = shapes.get(name);
        if (shape == null) {
            ClassReader file = read(source, name);
            if (file == null) {
                return null;
            }
            shape = new ClassShape(file);
            shapes.put(name, shape);
        }
        return shape;
    }

    /** Null if the loader does not give the class's file. */
    public static @Nullable ClassReader read(ClassLoader source, String name) {
        try (InputStream bytes = source.getResourceAsStream(name.concat(".class"))) {
            return bytes == null ? null : new ClassReader(bytes);
        } catch (IOException unreadable) {
            return null;
        }
    }

    private boolean inherits(@Nullable ClassShape shape, List<String> jdkTypes) {
        if (shape == null) {
            return false;
        }
        List<String> parents = new ArrayList<>(Arrays.asList(shape.interfaces));
        parents.add(String.valueOf(shape.superName));
        return !Collections.disjoint(parents, jdkTypes)
                || Items.any(parents, parent -> inherits(shapeOf(parent), jdkTypes));
    }
}
