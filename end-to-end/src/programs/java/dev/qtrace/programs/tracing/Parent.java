package dev.qtrace.programs.tracing;

import java.nio.file.Paths;

/** Runs {@link Traffic} on its first argument, and on each further one in a child JVM. */
public final class Parent {
    private Parent() {}

    public static void main(String[] names) throws Exception {
        String java = Paths.get(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = System.getProperty("java.class.path");
        for (int i = 1; i < names.length; i++) {
            Process child = new ProcessBuilder(java, "-cp", classPath, Traffic.class.getName(), names[i])
                    .inheritIO()
                    .start();
            if (child.waitFor() != 0) {
                throw new AssertionError("A child failed");
            }
        }
        Traffic.main(new String[] {names[0]});
    }
}
