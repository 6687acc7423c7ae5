<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="roof_cosim_array" guid="2e76376a-c5ed-018b-ff34-d3909fe8956f"
    description="18 PV modules, cooling: pcm"
    generationTool="roof-cosim 0.1.0" variableNamingConvention="flat">
  <CoSimulation modelIdentifier="roof_cosim_array" needsExecutionTool="false"
      canHandleVariableCommunicationStepSize="true" canNotUseMemoryManagementFunctions="true"/>
  <UnitDefinitions>
    <Unit name="W/m2"><BaseUnit kg="1" s="-3"/></Unit>
    <Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit>
    <Unit name="m/s"><BaseUnit m="1" s="-1"/></Unit>
    <Unit name="1"><BaseUnit/></Unit>
    <Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit>
  </UnitDefinitions>
  <LogCategories>
    <Category name="logStatusError"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="86400" stepSize="3600"/>
  <ModelVariables>
    <ScalarVariable name="poa_global" valueReference="0" causality="input"
        variability="continuous" description="Irradiance in the modules&#39; plane, as a mean over the step">
      <Real unit="W/m2" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="temp_air" valueReference="1" causality="input"
        variability="continuous" description="Air temperature">
      <Real unit="degC" start="20"/>
    </ScalarVariable>
    <ScalarVariable name="wind_speed" valueReference="2" causality="input"
        variability="continuous" description="Wind speed at 10 m">
      <Real unit="m/s" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="temp_roof" valueReference="3" causality="input"
        variability="continuous" description="Mean temperature of the roof&#39;s outside face">
      <Real unit="degC" start="20"/>
    </ScalarVariable>
    <ScalarVariable name="infrared" valueReference="4" causality="input"
        variability="continuous" description="Long-wave irradiance from the sky; 0 assumes a clear sky">
      <Real unit="W/m2" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="iam" valueReference="5" causality="input"
        variability="continuous" description="Share of poa_global that is left after incidence losses">
      <Real unit="1" start="1"/>
    </ScalarVariable>
    <ScalarVariable name="temp_cell" valueReference="6" causality="output"
        variability="continuous" initial="exact" description="Cell temperature at the step&#39;s end">
      <Real unit="degC" start="20"/>
    </ScalarVariable>
    <ScalarVariable name="p_dc" valueReference="7" causality="output"
        variability="continuous" initial="exact" description="DC power after losses">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="p_ac" valueReference="8" causality="output"
        variability="continuous" initial="exact" description="AC power">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="melt_fraction" valueReference="9" causality="output"
        variability="continuous" initial="exact" description="Molten share of the PCM">
      <Real unit="1" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="roof_heat_flux" valueReference="10" causality="output"
        variability="continuous" initial="exact" description="Heat that the array adds to the roof: long-wave gain less shade">
      <Real unit="W/m2" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="failure" valueReference="11" causality="local"
        variability="discrete" initial="exact" description="Why the last step failed">
      <String start=""/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="7" dependencies=""/>
      <Unknown index="8" dependencies=""/>
      <Unknown index="9" dependencies=""/>
      <Unknown index="10" dependencies=""/>
      <Unknown index="11" dependencies=""/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
