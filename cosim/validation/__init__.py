"""Compare the models with measurements (`cosim validate`) and studies (`cosim reproduce`)."""
