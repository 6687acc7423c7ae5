<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="roof_cosim_energyplus" guid="888b5491-67c2-f647-0d7a-2f3a31585e18"
    description="A building and its roof (energyplus) on synthetic weather, from 07-10"
    generationTool="roof-cosim 0.1.0" variableNamingConvention="flat">
  <CoSimulation modelIdentifier="roof_cosim_energyplus" needsExecutionTool="false"
      canHandleVariableCommunicationStepSize="true" canNotUseMemoryManagementFunctions="true"/>
  <UnitDefinitions>
    <Unit name="W/m2"><BaseUnit kg="1" s="-3"/></Unit>
    <Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit>
    <Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit>
    <Unit name="s"><BaseUnit s="1"/></Unit>
  </UnitDefinitions>
  <LogCategories>
    <Category name="logStatusError"/>
  </LogCategories>
  <DefaultExperiment startTime="0" stopTime="86400" stepSize="3600"/>
  <ModelVariables>
    <ScalarVariable name="roof_heat_flux" valueReference="0" causality="input"
        variability="continuous" description="Heat added to the roof&#39;s outside face during the step">
      <Real unit="W/m2" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="temp_roof" valueReference="1" causality="output"
        variability="continuous" initial="exact" description="Mean temperature of the roof&#39;s outside face at the step&#39;s end">
      <Real unit="degC" start="23"/>
    </ScalarVariable>
    <ScalarVariable name="roof_convection" valueReference="2" causality="output"
        variability="continuous" initial="exact" description="Heat that the roof gains from the outdoor air">
      <Real unit="W/m2" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="heating" valueReference="3" causality="output"
        variability="continuous" initial="exact" description="Sensible heat given to the zones, as a mean over the step">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="cooling" valueReference="4" causality="output"
        variability="continuous" initial="exact" description="Sensible heat taken from the zones, as a mean over the step">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="p_hvac" valueReference="5" causality="output"
        variability="continuous" initial="exact" description="Metered electricity of the HVAC system; 0 with ideal loads">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="time_zero" valueReference="6" causality="parameter"
        variability="fixed" initial="exact" description="For information: time 0, counted from 1 January">
      <Real unit="s" start="16416000"/>
    </ScalarVariable>
    <ScalarVariable name="lead_in" valueReference="7" causality="parameter"
        variability="fixed" initial="exact" description="For information: how long before time 0 a run may start">
      <Real unit="s" start="86400"/>
    </ScalarVariable>
    <ScalarVariable name="work_dir" valueReference="8" causality="parameter"
        variability="fixed" initial="exact" description="Folder for the engine&#39;s messages; by default a temporary one">
      <String start=""/>
    </ScalarVariable>
    <ScalarVariable name="failure" valueReference="9" causality="local"
        variability="discrete" initial="exact" description="Why the last step failed">
      <String start=""/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="2" dependencies=""/>
      <Unknown index="3" dependencies=""/>
      <Unknown index="4" dependencies=""/>
      <Unknown index="5" dependencies=""/>
      <Unknown index="6" dependencies=""/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
