package dev.qtrace.viewer.cli.boot;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Loads the viewer and its libraries from a folder of {@code qtrace.jar}.
 *
 * <p>{@code -javaagent:qtrace.jar} puts the jar on the application's class path. In their usual places, our Jackson
 * could stand in for the application's, and Java 17 classes would reach the class-path scanners of a Java 8 server.
 */
final class ViewerLoader extends URLClassLoader {
    private static final String FOLDER = "qtrace-viewer/";
    private static final String SUFFIX = ".classdata";

    static {
        registerAsParallelCapable();
    }

    private final ZipFile jar;

    ViewerLoader(File file) throws IOException {
        super(new URL[] {
            URI.create("jar:" + file.toURI().toString().replace("!", "%21") + "!/" + FOLDER)
                    .toURL()
        });
        jar = new ZipFile(file);
        String version = Start.class.getPackage().getImplementationVersion();
        definePackage("dev.qtrace.viewer.cli", null, null, null, null, version, null, null);
    }

    /** Looks here first, which spares the parent an exception for each class. */
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        ZipEntry entry = jar.getEntry(FOLDER + name.replace('.', '/') + SUFFIX);
        if (entry == null) {
            return getParent().loadClass(name);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : define(name, entry);
        }
    }

    private Class<?> define(String name, ZipEntry entry) throws ClassNotFoundException {
        byte[] bytes = new byte[(int) entry.getSize()];
        try (DataInputStream content = new DataInputStream(jar.getInputStream(entry))) {
            content.readFully(bytes);
        } catch (IOException unreadable) {
            throw new ClassNotFoundException(name, unreadable);
        }
        return defineClass(name, bytes, 0, bytes.length, Start.class.getProtectionDomain());
    }
}
