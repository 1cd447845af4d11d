package dev.qtrace.agent.record.jvm;

import java.net.URL;
import java.security.CodeSource;
import org.jspecify.annotations.Nullable;

/** Where a package came from, judged by one of its classes. It helps the viewer tell the application from libraries. */
public final class Origin extends Lookup {
    public final String packageName;
    public int segment = -1;

    /** A file's or directory's last name: never a path. */
    @Nullable
    public String source;

    public boolean directory;

    public Origin(String className, String packageName) {
        super(className);
        this.packageName = packageName;
    }

    @Override
    protected void run(@Nullable Class<?> type) {
        CodeSource code = type == null ? null : type.getProtectionDomain().getCodeSource();
        URL location = code == null ? null : code.getLocation();
        if (location == null || location.getProtocol().equals("jrt")) {
            return;
        }
        // A nested jar's location ends like "app.jar!/BOOT-INF/lib/x.jar!/".
        String path = location.getPath();
        int end = path.length();
        while (end > 0 && (path.charAt(end - 1) == '/' || path.charAt(end - 1) == '!')) {
            end--;
        }
        String name = path.substring(path.lastIndexOf('/', end - 1) + 1, end).replace("%20", " ");
        directory = path.endsWith("/") && !name.endsWith(".jar");
        source = name.isEmpty() ? "/" : name;
    }
}
