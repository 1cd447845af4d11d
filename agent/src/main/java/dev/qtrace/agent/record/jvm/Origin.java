package dev.qtrace.agent.record.jvm;

import java.io.UnsupportedEncodingException;
import java.net.URL;
import java.net.URLDecoder;
import java.security.CodeSource;
import org.jspecify.annotations.Nullable;

/** Where a package came from, judged by one of its classes. It helps the viewer tell the application from libraries. */
public final class Origin extends Lookup {
    public final String packageName;
    public int segment = -1;

    /** A file's, directory's or module's last name: never a path. */
    public @Nullable String source;

    public boolean directory;

    public Origin(String className, String packageName) {
        this.className = className;
        this.packageName = packageName;
    }

    @Override
    protected void run(@Nullable Class<?> type) throws UnsupportedEncodingException {
        URL location = type == null ? null : locationOf(type);
        if (location != null) {
            // The text of a URL comes from its handler, which can be the application's.
            locate(location.getProtocol() + ":" + location.getPath());
        }
    }

    public static @Nullable URL locationOf(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        return source == null ? null : source.getLocation();
    }

    /** Without the slashes and exclamation marks at its ends. */
    public static String trim(String path) {
        return path.replaceAll("^[!/]+|[!/]+$", "");
    }

    /** Takes a location as loaders give it: {@code file:/srv/classes/}, {@code jar:file:/app.jar!/lib/x.jar!/}. */
    void locate(String location) throws UnsupportedEncodingException {
        if (location.startsWith("jrt:/java.") || location.startsWith("jrt:/jdk.")) {
            return;
        }
        String path = trim(location);
        int start = Math.max(path.lastIndexOf('/'), path.lastIndexOf('!')) + 1;
        String name = start == 0 ? "/" : decode(path.substring(start));
        boolean archive = location.endsWith("!/") || name.endsWith(".jar") || name.endsWith(".war");
        directory = name.equals("classes") || (location.endsWith("/") && !archive);
        source = name;
    }

    public static String decode(String name) throws UnsupportedEncodingException {
        try {
            return URLDecoder.decode(name.replace("+", "%2B"), "UTF-8");
        } catch (IllegalArgumentException neverEncoded) {
            return name;
        }
    }
}
