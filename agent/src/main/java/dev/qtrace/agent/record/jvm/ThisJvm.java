package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.JdkField;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * Facts about the process, for the header and the file's name. It gets them without the management beans, the date
 * formatters or a name look-up, each of which would slow the application's start or settle one of its settings early.
 */
public final class ThisJvm {
    private ThisJvm() {}

    @SuppressWarnings("StringSplitter") // The name is "pid@host".
    public static long pid() {
        try {
            return Long.parseLong(new File("/proc/self").getCanonicalFile().getName());
        } catch (IOException | NumberFormatException notLinux) {
            try {
                Class<?> handle = Class.forName("java.lang.ProcessHandle");
                return (Long) handle.getMethod("pid")
                        .invoke(handle.getMethod("current").invoke(null));
            } catch (ReflectiveOperationException java8) {
                return Long.parseLong(
                        ManagementFactory.getRuntimeMXBean().getName().split("@")[0]);
            }
        }
    }

    /** Prints one line on stderr. */
    public static void tell(String message) {
        System.err.println("qtrace: " + message.replace('\n', ' ').replace('\r', ' '));
    }

    public static @Nullable String host() {
        String name = read("/proc/sys/kernel/hostname", new byte[256]).trim();
        return name.isEmpty() ? System.getenv("COMPUTERNAME") : name;
    }

    /** As much of one of Linux's files about processes as the buffer holds; empty if it cannot be read. */
    public static String read(String path, byte[] buffer) {
        try (RandomAccessFile file = new RandomAccessFile(path, "r")) {
            return new String(buffer, 0, Math.max(file.read(buffer), 0), StandardCharsets.UTF_8);
        } catch (IOException | SecurityException unreadable) {
            return "";
        }
    }

    /** The main class, or the main jar's file name. Never an argument. */
    public static @Nullable String main() {
        File jar = mainJar();
        if (jar != null) {
            return jar.getName();
        }
        String first = System.getProperty("sun.java.command", "").split(" ", 2)[0];
        return first.isEmpty() ? null : first.substring(first.lastIndexOf('/') + 1);
    }

    /** The class that was started. For a jar its manifest says which, and Spring Boot's looks past the launcher. */
    public static @Nullable String mainClass() {
        File file = mainJar();
        if (file == null) {
            return main();
        }
        try (JarFile jar = new JarFile(file, false)) {
            Manifest manifest = jar.getManifest();
            Attributes attributes = manifest == null ? new Attributes() : manifest.getMainAttributes();
            String name =
                    attributes.getValue(attributes.getValue("Start-Class") != null ? "Start-Class" : "Main-Class");
            return name == null ? null : name.trim().replace('/', '.');
        } catch (IOException | RuntimeException unreadable) {
            return null;
        }
    }

    /** With {@code -jar} the command starts with the class path, to which Java 8 adds the agents' jars. */
    private static @Nullable File mainJar() {
        String classPath = System.getProperty("java.class.path", "");
        int separator = classPath.indexOf(File.pathSeparatorChar);
        String first = separator < 0 ? classPath : classPath.substring(0, separator);
        String command = System.getProperty("sun.java.command", "");
        File file = new File(first);
        return !first.isEmpty() && (command + " ").startsWith(first + " ") && !file.isDirectory() ? file : null;
    }

    /** As {@code 2026-01-31T09:05:00.120Z}. */
    public static String instant(long epochMillis) {
        // The added nanosecond makes it print all its digits, zeros too.
        LocalTime time = LocalTime.ofNanoOfDay(epochMillis % 86_400_000 * Nanos.MILLISECOND + 1);
        return LocalDate.ofEpochDay(epochMillis / 86_400_000) + "T"
                + time.toString().substring(0, 12) + "Z";
    }

    /**
     * All platform threads. Up to Java 18, asking a thread group takes its lock and runs a subclass's methods, so there
     * its fields are read. A thread can then be missed once, while another of its group ends.
     */
    public static List<Thread> threads() {
        ThreadGroup root = rootGroup();
        if (JdkField.GROUP_THREADS.isIn(root) && JdkField.GROUP_CHILDREN.isIn(root)) {
            List<Thread> threads = new ArrayList<>();
            collect(root, threads);
            return threads;
        }
        Thread[] threads = new Thread[root.activeCount() + 16];
        return Arrays.asList(threads).subList(0, root.enumerate(threads));
    }

    private static void collect(Object group, List<Thread> threads) {
        for (Object member : elements(JdkField.GROUP_THREADS.of(group))) {
            if (member != null && ((Thread) member).isAlive()) {
                threads.add((Thread) member);
            }
        }
        for (Object child : elements(JdkField.GROUP_CHILDREN.of(group))) {
            if (child != null) {
                collect(child, threads);
            }
        }
    }

    private static @Nullable Object[] elements(@Nullable Object array) {
        return array == null ? new Object[0] : (Object[]) array;
    }

    /** A daemon that keeps no class loader or thread group of the application's alive, and calls none of its handlers. */
    public static Thread daemon(String name, Runnable body) {
        Thread thread = new Thread(rootGroup(), body, name);
        thread.setDaemon(true);
        thread.setContextClassLoader(null);
        thread.setUncaughtExceptionHandler(new Silence());
        return thread;
    }

    /** A join would clear the caller's interrupt, and only a method that the caller may override can set that again. */
    public static void awaitEnd(@Nullable Thread thread, long deadline) {
        while (thread != null && thread.isAlive() && System.nanoTime() < deadline) {
            LockSupport.parkNanos(Nanos.MILLISECOND);
        }
    }

    private static ThreadGroup rootGroup() {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        while (group.getParent() != null) {
            group = group.getParent();
        }
        return group;
    }

    private static final class Silence implements Thread.UncaughtExceptionHandler {
        @Override
        public void uncaughtException(Thread thread, Throwable failure) {
            // Each of the agent's threads reports its own failure. Only a report that fails in turn gets here.
        }
    }

    public static boolean hasEnded(@Nullable Thread thread) {
        return thread == null || !thread.isAlive();
    }
}
