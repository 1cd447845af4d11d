package dev.qtrace.programs.tracing;

import java.net.URL;
import java.net.URLClassLoader;

/** Runs {@link Traffic} in a loader that, as in OSGi, shares only {@code java.*} with the rest of the JVM. */
public final class Bundle extends URLClassLoader {
    private Bundle(URL classes) {
        super(new URL[] {classes}, null);
    }

    public static void main(String[] names) throws Exception {
        try (Bundle bundle =
                new Bundle(Bundle.class.getProtectionDomain().getCodeSource().getLocation())) {
            bundle.loadClass(Traffic.class.getName())
                    .getMethod("main", String[].class)
                    .invoke(null, (Object) names);
        }
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith("java.") || name.startsWith("sun.reflect.") || name.startsWith("jdk.internal.reflect.")) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
    }
}
