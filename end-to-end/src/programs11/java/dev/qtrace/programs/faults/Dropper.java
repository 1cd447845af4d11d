package dev.qtrace.programs.faults;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/**
 * Drops its data while a survey that has seen it stands still, and prints what is collected. The arguments are the class
 * and the method in which the survey is stopped, after a line of input.
 */
public final class Dropper {
    private static final BlockingQueue<Object> kept = new ArrayBlockingQueue<>(1);
    private static Object[] batch = {new Object[] {new ArrayList<>()}};
    private static BlockingQueue<Object> queue = new ArrayBlockingQueue<>(4);
    private static Object plugin;

    private Dropper() {}

    public static void main(String[] arguments) throws Exception {
        queue.add(batch);
        kept.add("work");
        plugin = new PluginLoader().load().getConstructor().newInstance();
        Map<String, Reference<Object>> watched = new TreeMap<>(Map.of(
                "array",
                new WeakReference<>(batch),
                "element",
                new WeakReference<>(batch[0]),
                "queue",
                new WeakReference<>(queue),
                "loader",
                new WeakReference<>(plugin.getClass().getClassLoader())));
        System.out.println("standing");
        System.in.read();
        Saboteur.freeze(arguments[0], arguments[1], () -> System.out.println("planted"));
        batch = null;
        queue = null;
        plugin = null;
        // The recorder can have one of them in hand for a moment.
        for (int collection = 0; collection < 20 && !watched.isEmpty(); collection++) {
            System.gc();
            watched.values().removeIf(reference -> reference.get() == null);
        }
        System.out.println("still alive: " + watched.keySet());
        Saboteur.thaw();
        System.in.read();
    }

    /** A class that only its own loader keeps alive, with a static field. */
    public static final class Plugin {
        static final Object[] CACHE = {new Object[0]};
        final Object[] own = CACHE;
    }

    private static final class PluginLoader extends ClassLoader {
        Class<?> load() throws IOException {
            try (InputStream file = Dropper.class.getResourceAsStream("Dropper$Plugin.class")) {
                byte[] bytes = file.readAllBytes();
                return defineClass(null, bytes, 0, bytes.length);
            }
        }
    }
}
