"""The least that Streamlit can do, as a yardstick: one slider and one curve."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

speed = st.slider("Speed", 0.0, 2.0, 0.5, 0.01, key="speed")
t = np.linspace(0, 10, 200)
st.plotly_chart(go.Figure(go.Scatter(x=t, y=np.exp(-speed * t))))
