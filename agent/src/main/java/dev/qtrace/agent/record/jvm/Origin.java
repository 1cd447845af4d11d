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
    @Nullable
    public String source;

    public boolean directory;

    public Origin(String className, String packageName) {
        super(className);
        this.packageName = packageName;
    }

    @Override
    protected void run(@Nullable Class<?> type) throws UnsupportedEncodingException {
        CodeSource code = type == null ? null : type.getProtectionDomain().getCodeSource();
        URL location = code == null ? null : code.getLocation();
        if (location != null) {
            // The text of a URL comes from its handler, which can be the application's.
            locate(location.getProtocol() + ":" + location.getPath());
        }
    }

    /** Takes a location as loaders give it: {@code file:/srv/classes/}, {@code jar:file:/app.jar!/lib/x.jar!/}. */
    void locate(String location) throws UnsupportedEncodingException {
        if (location.startsWith("jrt:/java.") || location.startsWith("jrt:/jdk.")) {
            return;
        }
        int end = location.length();
        while (end > 0 && (location.charAt(end - 1) == '/' || location.charAt(end - 1) == '!')) {
            end--;
        }
        int start = end;
        while (start > 0 && "/!".indexOf(location.charAt(start - 1)) < 0) {
            start--;
        }
        String name = start == 0 ? "/" : decode(location.substring(start, end));
        boolean archive = location.endsWith("!/") || name.endsWith(".jar") || name.endsWith(".war");
        directory = name.equals("classes") || (location.endsWith("/") && !archive);
        source = name;
    }

    private static String decode(String name) throws UnsupportedEncodingException {
        try {
            return URLDecoder.decode(name.replace("+", "%2B"), "UTF-8");
        } catch (IllegalArgumentException neverEncoded) {
            return name;
        }
    }
}
