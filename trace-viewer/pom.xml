<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.qtrace</groupId>
    <artifactId>qtrace-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>qtrace-viewer</artifactId>

  <dependencies>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <!-- For the JUnit integration, whose examiner attaches with this jar on its class path. -->
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy-agent</artifactId>
    </dependency>
    <dependency>
      <groupId>io.prometheus</groupId>
      <artifactId>prometheus-metrics-exposition-textformats</artifactId>
      <version>1.10.0</version>
    </dependency>
    <dependency>
      <groupId>org.jline</groupId>
      <artifactId>jline-terminal-jni</artifactId>
      <version>4.6.0</version>
    </dependency>
    <!-- Inlined into the page. Each is one bundle that holds its own dependencies. -->
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>d3</artifactId>
      <version>7.9.0</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>dagre</artifactId>
      <version>0.8.4</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <!-- Only so that the agent is built first: as a pom, it puts nothing on the class path. -->
    <dependency>
      <groupId>dev.qtrace</groupId>
      <artifactId>qtrace-agent</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.duckdb</groupId>
      <artifactId>duckdb_jdbc</artifactId>
      <version>2.0.0.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>qtrace-viewer</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <!-- Otherwise each concatenation spins classes when it first runs, which slows a short command. -->
            <arg>-XDstringConcat=inline</arg>
          </compilerArgs>
        </configuration>
        <executions>
          <!-- What a traced application can see of qtrace.jar is compiled again, for Java 8. -->
          <execution>
            <id>java-8</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <release>8</release>
              <outputDirectory>${project.build.directory}/java-8</outputDirectory>
              <includes>
                <include>**/cli/boot/*.java</include>
              </includes>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <executions>
          <execution>
            <id>carry-agent</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-resources</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.outputDirectory}/dev/qtrace/viewer</outputDirectory>
              <resources>
                <resource>
                  <directory>${project.basedir}/../agent/target</directory>
                  <includes>
                    <include>qtrace-agent.jar</include>
                  </includes>
                </resource>
              </resources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Otherwise a second build would shade the shaded jar. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <!-- The installed POM leaves out the libraries, since the jar holds them. -->
              <createDependencyReducedPom>true</createDependencyReducedPom>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>**/module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>org.webjars.npm:*</artifact>
                  <includes>
                    <include>**/dist/d3.min.js</include>
                    <include>**/dist/dagre.min.js</include>
                    <include>**/LICENSE</include>
                    <include>**/pom.properties</include>
                  </includes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>dev.qtrace.viewer.cli.Main</mainClass>
                  <manifestEntries>
                    <Implementation-Version>${project.version}</Implementation-Version>
                    <Add-Exports>jdk.attach/sun.tools.attach</Add-Exports>
                    <Multi-Release>true</Multi-Release>
                    <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
                  </manifestEntries>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- qtrace.jar is the agent's jar with the command hidden in it: see ViewerLoader. It follows the shading. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <dependencies>
          <!-- For Prelink. -->
          <dependency>
            <groupId>org.ow2.asm</groupId>
            <artifactId>asm-commons</artifactId>
            <version>9.11.1</version>
          </dependency>
        </dependencies>
        <executions>
          <execution>
            <id>whole-install</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="viewer" value="${project.build.directory}/${project.build.finalName}.jar"/>
                <property name="draft" value="${project.build.directory}/qtrace.jar.part"/>
                <property name="jar" value="${project.build.directory}/jar"/>
                <delete file="${draft}"/>
                <delete dir="${jar}"/>
                <unzip src="${project.basedir}/../agent/target/qtrace-agent.jar" dest="${jar}">
                  <patternset excludes="META-INF/MANIFEST.MF"/>
                </unzip>
                <unzip src="${viewer}" dest="${jar}/qtrace-viewer">
                  <patternset excludes="META-INF/MANIFEST.MF,META-INF/versions/**,**/cli/boot/**"/>
                  <firstmatchmapper>
                    <globmapper from="*.class" to="*.classdata"/>
                    <identitymapper/>
                  </firstmatchmapper>
                </unzip>
                <java sourcefile="${project.basedir}/../agent/src/build/java/Prelink.java"
                      classpathref="maven.plugin.classpath" fork="true" failonerror="true">
                  <jvmarg value="-XX:TieredStopAtLevel=1"/>
                  <arg file="${jar}/qtrace-viewer"/>
                </java>
                <move todir="${jar}/META-INF">
                  <fileset dir="${jar}/qtrace-viewer/META-INF" includes="NOTICE,LICENSE"/>
                </move>
                <property name="own" value="qtrace-viewer/dev/**/*.classdata"/>
                <jar destfile="${draft}" basedir="${jar}" excludes="${own}" filesonly="true">
                  <fileset dir="${project.build.directory}/java-8" includes="**/boot/*.class" excludes="**/package-info.class"/>
                  <manifest>
                    <attribute name="Main-Class" value="dev.qtrace.viewer.cli.boot.Start"/>
                    <attribute name="Premain-Class" value="dev.qtrace.agent.boot.Agent"/>
                    <attribute name="Agent-Class" value="dev.qtrace.agent.boot.Agent"/>
                    <attribute name="Can-Retransform-Classes" value="true"/>
                    <attribute name="Add-Exports" value="jdk.attach/sun.tools.attach"/>
                    <attribute name="Enable-Native-Access" value="ALL-UNNAMED"/>
                    <attribute name="Implementation-Version" value="${project.version}"/>
                  </manifest>
                </jar>
                <!-- A report loads a thousand of these, and inflating them would take a twentieth of its time. -->
                <jar destfile="${draft}" basedir="${jar}" includes="${own}" filesonly="true" compress="false"
                     update="true" keepcompression="true"/>
                <move file="${draft}" tofile="${project.build.directory}/qtrace.jar"/>
                <attachartifact file="${project.build.directory}/qtrace.jar" classifier="cli" type="jar"/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>lint</id>
      <properties>
        <!-- picocli sets these fields after construction. -->
        <errorprone.common>-Xplugin:ErrorProne -XepDisableWarningsInGeneratedCode -XepExcludedPaths:.*/target/.* -XepOpt:NullAway:ExcludedFieldAnnotations=picocli.CommandLine.(Option|Parameters|Mixin|ParentCommand|Spec)</errorprone.common>
      </properties>
    </profile>
  </profiles>
</project>
