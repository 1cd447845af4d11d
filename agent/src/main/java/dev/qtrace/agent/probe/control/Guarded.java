package dev.qtrace.agent.probe.control;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Whatever the method throws is stored in {@link Faults#fault}, and it then returns nothing or null. The handler is added
 * by the build. It makes no call, so it holds in a stack overflow too.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Guarded {}
