<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.qtrace</groupId>
    <artifactId>qtrace-integrations</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>qtrace-junit</artifactId>

  <!-- None of these reaches the class path of whoever depends on this jar. -->
  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.qtrace</groupId>
      <artifactId>qtrace-viewer</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>qtrace-junit</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <id>lay-out-jar</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="jar" value="${project.build.directory}/jar"/>
                <property name="nested" value="${jar}/dev/qtrace/junit/recording"/>
                <property name="java-8" value="${project.build.directory}/java-8"/>
                <property name="viewer" value="${dev.qtrace:qtrace-viewer:jar}"/>
                <delete dir="${jar}"/>
                <delete dir="${java-8}"/>
                <mkdir dir="${java-8}"/>
                <!-- What runs in the tests' JVM is compiled again, for Java 8 as JUnit 5 is. -->
                <javac srcdir="${project.build.sourceDirectory}" excludes="**/examiner/*,**/package-info.java"
                       destdir="${java-8}" release="8" encoding="UTF-8" debug="true"
                       classpathref="maven.compile.classpath" includeantruntime="false">
                  <compilerarg line="-Xlint:-options -proc:none"/>
                </javac>
                <copy todir="${jar}" includeEmptyDirs="false">
                  <fileset dir="${java-8}"/>
                  <fileset dir="${project.build.outputDirectory}" includes="META-INF/**"/>
                </copy>
                <mkdir dir="${jar}/META-INF/versions/9"/>
                <javac srcdir="${project.basedir}/src/main/module" sourcepath="" destdir="${jar}/META-INF/versions/9" release="9"
                       modulepath="${org.junit.jupiter:junit-jupiter-api:jar}:${org.junit.platform:junit-platform-commons:jar}:${org.opentest4j:opentest4j:jar}:${org.apiguardian:apiguardian-api:jar}:${org.jspecify:jspecify:jar}"
                       includeDestClasses="false" includeantruntime="false">
                  <compilerarg line="-Xlint:-options -proc:none --patch-module"/>
                  <compilerarg value="dev.qtrace.junit=${java-8}"/>
                </javac>
                <copy todir="${nested}" flatten="true" includeEmptyDirs="false">
                  <zipfileset src="${viewer}" includes="**/qtrace-agent.jar"/>
                </copy>
                <jar destfile="${nested}/access.jar">
                  <fileset dir="${java-8}" includes="**/access/Access.class"/>
                  <manifest>
                    <attribute name="Agent-Class" value="dev.qtrace.junit.access.Access"/>
                    <attribute name="Can-Retransform-Classes" value="true"/>
                  </manifest>
                </jar>
                <jar destfile="${nested}/examiner.jar">
                  <fileset dir="${project.build.outputDirectory}" includes="**/examiner/*.class"/>
                  <zipfileset src="${viewer}" excludes="META-INF/MANIFEST.MF,**/qtrace-agent.jar,**/viewer/cli/**,picocli/**,io/prometheus/**"/>
                  <manifest>
                    <attribute name="Implementation-Version" value="${project.version}"/>
                    <attribute name="Multi-Release" value="true"/>
                  </manifest>
                </jar>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <classesDirectory>${project.build.directory}/jar</classesDirectory>
          <archive>
            <addMavenDescriptor>false</addMavenDescriptor>
            <manifestEntries>
              <Premain-Class>dev.qtrace.junit.access.Access</Premain-Class>
              <Can-Retransform-Classes>true</Can-Retransform-Classes>
              <Multi-Release>true</Multi-Release>
              <Implementation-Version>${project.version}</Implementation-Version>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <excludePackageNames>*.access,*.examiner,*.recording</excludePackageNames>
        </configuration>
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
</project>
