package dev.qtrace.agent.boot;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.jspecify.annotations.Nullable;

/**
 * Loads the agent and its libraries from a corner of the jar, under names that no other loader or class-path scanner
 * takes for classes. Its parent is the boot loader, so it sees nothing of the application. It is public only for the classes that it loads.
 */
public final class PrivateLoader extends ClassLoader {
    private static final String PREFIX = "qtrace-private/";
    private static final String SUFFIX = ".classdata";

    static {
        registerAsParallelCapable();
    }

    private final JarFile jar;

    private final @Nullable ClassLoader lasting;

    /** A loader for traces defines only their packages, and leaves the rest to {@code lasting}. That one is given null. */
    public PrivateLoader(JarFile jar, @Nullable ClassLoader lasting) {
        super(null);
        this.jar = jar;
        this.lasting = lasting;
    }

    /** The internal names of the private classes in a package. */
    public static List<String> classesIn(JarFile jar, String internalPackage) {
        List<String> names = new ArrayList<>();
        for (JarEntry entry : Collections.list(jar.entries())) {
            String name = entry.getName();
            if (name.startsWith(PREFIX + internalPackage) && name.endsWith(SUFFIX)) {
                names.add(name.substring(PREFIX.length(), name.length() - SUFFIX.length()));
            }
        }
        return names;
    }

    public static byte[] read(JarFile jar, String internalName) throws ClassNotFoundException {
        ZipEntry entry = jar.getEntry(PREFIX + internalName + SUFFIX);
        if (entry == null) {
            throw new ClassNotFoundException(internalName);
        }
        byte[] bytes = new byte[(int) entry.getSize()];
        try (DataInputStream content = new DataInputStream(jar.getInputStream(entry))) {
            content.readFully(bytes);
        } catch (IOException unreadable) {
            throw new ClassNotFoundException(internalName, unreadable);
        }
        return bytes;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.equals(PrivateLoader.class.getName())) {
            return PrivateLoader.class;
        }
        if (lasting != null && !isOfTraces(name)) {
            return lasting.loadClass(name);
        }
        byte[] bytes = read(jar, name.replace('.', '/'));
        return defineClass(name, bytes, 0, bytes.length, Agent.class.getProtectionDomain());
    }

    /**
     * The survey stays loaded, with the two packages of the recorder that it uses. Even a short trace makes its loops hot, and
     * the compiler works on them long after the trace. A loader cannot be unloaded while one of its methods is being compiled.
     */
    static boolean isOfTraces(String name) {
        boolean servesSurvey =
                name.startsWith("dev.qtrace.agent.record.jvm.") || name.startsWith("dev.qtrace.agent.record.dumps.");
        return name.startsWith("dev.qtrace.agent.session.")
                || (name.startsWith("dev.qtrace.agent.record.") && !servesSurvey);
    }
}
