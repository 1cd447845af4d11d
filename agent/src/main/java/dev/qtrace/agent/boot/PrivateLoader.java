package dev.qtrace.agent.boot;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;

/**
 * Loads the agent and its libraries from a corner of the jar, under names that no other loader or class-path scanner
 * takes for classes. Its parent is the boot loader, so it sees nothing of the application.
 */
final class PrivateLoader extends ClassLoader {
    static final String PREFIX = "qtrace-private/";
    static final String SUFFIX = ".classdata";

    static {
        registerAsParallelCapable();
    }

    private final JarFile jar;

    PrivateLoader(JarFile jar) {
        super(null);
        this.jar = jar;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        ZipEntry entry = jar.getEntry(PREFIX + name.replace('.', '/') + SUFFIX);
        if (entry == null) {
            throw new ClassNotFoundException(name);
        }
        byte[] bytes = new byte[(int) entry.getSize()];
        try (DataInputStream content = new DataInputStream(jar.getInputStream(entry))) {
            content.readFully(bytes);
        } catch (IOException unreadable) {
            throw new ClassNotFoundException(name, unreadable);
        }
        return defineClass(name, bytes, 0, bytes.length, Agent.class.getProtectionDomain());
    }
}
