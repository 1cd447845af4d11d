package dev.qtrace.programs.tracing;

import java.io.File;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;

/** Deploys the web application in the directory "shop", with no connector, and runs its copy of {@link Traffic}. */
public final class WebServer {
    private WebServer() {}

    public static void main(String[] names) throws Exception {
        Tomcat tomcat = new Tomcat();
        tomcat.setSilent(true);
        Context shop = tomcat.addContext("/shop", new File("shop").getAbsolutePath());
        tomcat.start();
        Class<?> traffic = shop.getLoader().getClassLoader().loadClass(Traffic.class.getName());
        Console.print("loader", traffic.getClassLoader().getClass().getSimpleName());
        traffic.getMethod("main", String[].class).invoke(null, (Object) names);
        System.exit(0);
    }
}
